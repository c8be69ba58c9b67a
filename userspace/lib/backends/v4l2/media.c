// SPDX-License-Identifier: MIT
#include <errno.h>
#include <fcntl.h>
#include <glob.h>
#include <linux/media.h>
#include <string.h>
#include <sys/ioctl.h>
#include <sys/stat.h>
#include <sys/sysmacros.h>
#include <unistd.h>

#include "userspace/lib/backends/v4l2/media.h"
#include "userspace/lib/base/buffer.h"

struct topology {
	struct media_v2_topology counts;
	struct buffer memory[4];
	struct media_v2_entity *entities;
	struct media_v2_interface *interfaces;
	struct media_v2_pad *pads;
	struct media_v2_link *links;
};

static void *make_array(struct buffer *memory, size_t count, size_t element_size)
{
	void *array = buffer_extend(memory, count * element_size);

	if (array)
		memset(array, 0, count * element_size);
	return array;
}

static bool read_topology(int fd, struct topology *t)
{
	struct media_v2_topology *n = &t->counts;

	if (ioctl(fd, MEDIA_IOC_G_TOPOLOGY, n))
		return false;
	t->entities = make_array(&t->memory[0], n->num_entities, sizeof(*t->entities));
	t->interfaces = make_array(&t->memory[1], n->num_interfaces, sizeof(*t->interfaces));
	t->pads = make_array(&t->memory[2], n->num_pads, sizeof(*t->pads));
	t->links = make_array(&t->memory[3], n->num_links, sizeof(*t->links));
	n->ptr_entities = (uintptr_t)t->entities;
	n->ptr_interfaces = (uintptr_t)t->interfaces;
	n->ptr_pads = (uintptr_t)t->pads;
	n->ptr_links = (uintptr_t)t->links;
	return t->entities && t->interfaces && t->pads && t->links &&
	       !ioctl(fd, MEDIA_IOC_G_TOPOLOGY, n);
}

/* Object ids are never 0, which stands for none. */
static uint32_t entity_of_pad(const struct topology *t, uint32_t pad)
{
	for (uint32_t i = 0; i < t->counts.num_pads; i++)
		if (t->pads[i].id == pad)
			return t->pads[i].entity_id;
	return 0;
}

static bool is_decoder(const struct topology *t, uint32_t entity)
{
	for (uint32_t i = 0; i < t->counts.num_entities; i++)
		if (t->entities[i].id == entity)
			return t->entities[i].function == MEDIA_ENT_F_PROC_VIDEO_DECODER;
	return false;
}

static bool feeds_decoder(const struct topology *t, uint32_t entity)
{
	for (const struct media_v2_link *l = t->links; l < t->links + t->counts.num_links; l++)
		if (entity_of_pad(t, l->source_id) == entity &&
		    is_decoder(t, entity_of_pad(t, l->sink_id)))
			return true;
	return false;
}

/* One media device may hold an encoder and several decoders, each behind its own video node. */
static bool controls_decoder(const struct topology *t, const struct media_v2_interface *interface)
{
	if (interface->intf_type != MEDIA_INTF_T_V4L_VIDEO)
		return false;
	for (const struct media_v2_link *l = t->links; l < t->links + t->counts.num_links; l++)
		if (l->source_id == interface->id && feeds_decoder(t, l->sink_id))
			return true;
	return false;
}

static int visit_node(struct media_decoder *decoder, media_visitor visit, void *opaque)
{
	glob_t nodes;
	int ret = 0;

	if (glob("/dev/video[0-9]*", 0, NULL, &nodes))
		return 0;
	for (size_t i = 0; i < nodes.gl_pathc; i++) {
		struct stat status;

		decoder->video_path = nodes.gl_pathv[i];
		if (!stat(decoder->video_path, &status) && S_ISCHR(status.st_mode) &&
		    status.st_rdev == decoder->video_number) {
			ret = visit(opaque, decoder);
			break;
		}
	}
	globfree(&nodes);
	return ret;
}

static int visit_media(const char *path, media_visitor visit, void *opaque,
		       const struct slvpu_log *log)
{
	int fd = open(path, O_RDWR | O_CLOEXEC);
	struct topology t = {};
	bool known;
	int ret = 0;

	if (fd < 0) {
		log_warning(log, "%s: %s", path, strerror(errno));
		return 0;
	}
	known = read_topology(fd, &t);
	close(fd);
	for (uint32_t i = 0; known && !ret && i < t.counts.num_interfaces; i++) {
		const struct media_v2_interface *interface = &t.interfaces[i];
		struct media_decoder decoder = {
			.media_path = path,
			.video_number = makedev(interface->devnode.major, interface->devnode.minor),
		};

		if (controls_decoder(&t, interface))
			ret = visit_node(&decoder, visit, opaque);
	}
	for (size_t i = 0; i < ARRAY_SIZE(t.memory); i++)
		buffer_free(&t.memory[i]);
	return ret;
}

int media_for_each_decoder(media_visitor visit, void *opaque, const struct slvpu_log *log)
{
	glob_t nodes;
	int ret = 0;

	if (glob("/dev/media[0-9]*", 0, NULL, &nodes))
		return 0;
	for (size_t i = 0; !ret && i < nodes.gl_pathc; i++)
		ret = visit_media(nodes.gl_pathv[i], visit, opaque, log);
	globfree(&nodes);
	return ret;
}
