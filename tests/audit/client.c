// SPDX-License-Identifier: MIT
/*
 * Usage, in the guest: client [LAPSE]
 *
 * Decodes the start of a sample with the right controls and the right calls, but for one lapse.
 * The status is 3 if a call fails, and 4 if a picture does.
 */
#include <err.h>
#include <errno.h>
#include <fcntl.h>
#include <stdlib.h>
#include <string.h>

#include "tests/audit/pictures.h"
#include "tests/selftests/client.h"
#include "tests/selftests/system.h"

#define PICTURES 4

static const char *lapse;
static struct client client;
static bool has_failed;

/* The kselftests look for the nodes with code that needs the kernel's source. */
int open_video(int flags)
{
	int fd = open("/dev/video0", flags);

	return fd < 0 ? -errno : fd;
}

int open_media(void)
{
	int fd = open("/dev/media0", O_RDWR);

	return fd < 0 ? -errno : fd;
}

static bool does(const char *name)
{
	return !strcmp(lapse, name);
}

static void insist(int ret, const char *call)
{
	if (ret < 0)
		errx(3, "%s: %s", call, strerror(-ret));
}

#define TRY(call) insist(call, #call)

static void set_coded_format(const struct v4l2_ctrl_hevc_sps *sps, uint32_t sizeimage)
{
	struct v4l2_pix_format coded = {
		.width = sps->pic_width_in_luma_samples + 64 * does("padded-size"),
		.height = sps->pic_height_in_luma_samples - 32 * does("cropped-size"),
		.pixelformat = V4L2_PIX_FMT_HEVC_SLICE,
		.sizeimage = sizeimage,
	};

	TRY(client_set_format(&client, client.src_type, &coded));
}

static void set_sps(const struct v4l2_ctrl_hevc_sps *sps)
{
	TRY(client_set_sps(&client, V4L2_CID_STATELESS_HEVC_SPS, sps, sizeof(*sps)));
}

static void begin(const struct v4l2_ctrl_hevc_sps *sps)
{
	if (does("early-sps"))
		set_sps(sps);
	set_coded_format(sps, 1 << 16);
	TRY(client_make_buffers(&client, client.src_type));
	if (does("short-buffer"))
		set_coded_format(sps, 1 << 20);
	if (does("early-stream"))
		TRY(client_stream(&client, client.src_type, true));
	TRY(client_get_format(&client, client.dst_type, &client.format));
	if (does("late-sps"))
		TRY(client_set_format(&client, client.dst_type, &client.format));
	if (does("early-buffers"))
		TRY(client_make_buffers(&client, client.dst_type));
	set_sps(sps);
	TRY(client_start(&client));
}

static void decode(struct real_picture *picture, unsigned int number)
{
	struct v4l2_ext_control controls[] = {
		HEVC_CONTROL(SPS, &picture->sps, sizeof(picture->sps)),
		HEVC_CONTROL(PPS, &picture->pps, sizeof(picture->pps)),
		HEVC_CONTROL(DECODE_PARAMS, &picture->decode, sizeof(picture->decode)),
		HEVC_CONTROL(SLICE_PARAMS, &picture->slice, sizeof(picture->slice)),
		HEVC_CONTROL(ENTRY_POINT_OFFSETS, picture->entry_points,
			     sizeof(picture->entry_points)),
	};
	unsigned int count = 3 + client_has_control(&client, controls[3].id);
	uint8_t *bitstream;
	int request = client_next_request(&client, &bitstream);
	size_t size = client_copy_slice(&client, bitstream, picture->data, &picture->slice);
	struct frame frame;

	count += client_has_control(&client, controls[4].id);
	if (does("slice-type") && number == 1)
		picture->slice.slice_type = 7;
	if (does("same-timestamp") && number == PICTURES - 1)
		picture->timestamp = picture->decode.dpb[0].timestamp;
	TRY(client_set_controls(&client, request, controls, count));
	TRY(client_queue_frame(&client, number));
	if (does("queued-reference") && number == PICTURES - 1)
		TRY(client_queue_frame(&client, 0));
	TRY(client_attach_bitstream(&client, size, picture->timestamp / 1000, 0));
	TRY(client_queue(&client));
	TRY(client_wait_for_requests(&client));
	TRY(client_receive(&client, &frame));
	has_failed |= frame.failed;
}

int main(int argc, char **argv)
{
	static struct real_picture pictures[PICTURES];

	lapse = argc > 1 ? argv[1] : "";
	read_real_pictures(pictures, PICTURES);
	if (does("false-entry-point"))
		falsify_entry_point(&pictures[1]);

	TRY(client_open(&client));
	client.chooses_frames = true;
	begin(&pictures->sps);
	for (unsigned int i = 0; i < PICTURES; i++)
		decode(&pictures[i], i);
	client_close(&client);
	return has_failed ? 4 : 0;
}
