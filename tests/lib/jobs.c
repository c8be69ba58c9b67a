// SPDX-License-Identifier: MIT
#include <glob.h>
#include <limits.h>
#include <string.h>
#include <unistd.h>

#include "tests/file.h"
#include "tests/lib/jobs.h"

const char *job_stream;
const struct codec *job_codec;

struct source {
	struct frontend frontend;
	void *state;
	job_handler *handle;
	void *opaque;
};

static void hand_over(struct source *s)
{
	struct frontend *f = &s->frontend;

	if (f->ready) {
		s->handle(s->opaque, f->ready);
		picture_drop_refs(f->ready->picture);
		frontend_release_job(f);
	}
	while (f->dpb.first_output)
		picture_unref(dpb_next_output(&f->dpb));
}

static int take_unit(void *opaque, const struct nal *nal)
{
	struct source *s = opaque;
	struct nal_header header;

	assert_true(job_codec->parse_nal_header(nal, &header));
	assert_int_equal(job_codec->decode_nal(s->state, nal, &header), 0);
	hand_over(s);
	return 0;
}

static void read_stream(const char *path, job_handler *handle, void *opaque)
{
	static const struct slvpu_settings settings;
	struct source s = { .handle = handle, .opaque = opaque };
	size_t size;
	uint8_t *data = read_file(path, &size);

	job_stream = path;
	job_codec = strcmp(strrchr(path, '.'), ".hevc") ? &vvc_codec : &hevc_codec;
	assert_int_equal(frontend_init(&s.frontend, &settings), 0);
	s.state = job_codec->create(&s.frontend);
	assert_int_equal(nal_for_each(data, size, take_unit, &s), 0);
	frontend_end_picture(&s.frontend);
	hand_over(&s);
	assert_int_not_equal(s.frontend.pictures, 0);
	job_codec->destroy(s.state);
	frontend_free(&s.frontend);
	free(data);
}

static void read_streams(const char *folder, const char *pattern, job_handler *handle, void *opaque)
{
	char paths[PATH_MAX];
	glob_t found;

	snprintf(paths, sizeof(paths), "%s/%s", folder, pattern);
	assert_int_equal(glob(paths, 0, NULL, &found), 0);
	for (size_t i = 0; i < found.gl_pathc; i++)
		read_stream(found.gl_pathv[i], handle, opaque);
	globfree(&found);
}

void for_each_sample_job(const char *pattern, job_handler *handle, void *opaque)
{
	read_streams(SOURCE_ROOT "/tests/samples", pattern, handle, opaque);
}

static const char *vectors_folder(void)
{
	return getenv("SLVPU_VECTORS") ?: SOURCE_ROOT "/../shared/vectors";
}

void skip_without_vectors(void)
{
	if (access(vectors_folder(), R_OK)) {
		print_message("# there are no vectors in %s\n", vectors_folder());
		skip();
	}
}

void for_each_vector_job(const char *pattern, job_handler *handle, void *opaque)
{
	skip_without_vectors();
	read_streams(vectors_folder(), pattern, handle, opaque);
}
