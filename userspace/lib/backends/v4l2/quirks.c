// SPDX-License-Identifier: MIT
/*
 * All of this is from the source of the drivers: Linux 7.2, and the Raspberry Pi's 6.12 and 6.18.
 * Another decoder can take over only at a picture with no references, so a refusal goes by the
 * parameter sets wherever they settle the matter.
 */
#include <stdlib.h>
#include <string.h>

#include "uapi/slvpu-hevc-rps.h"
#include "userspace/lib/backends/v4l2/quirks.h"
#include "userspace/lib/hevc/hevc.h"

#define CEDRUS "cedrus"
#define HANTRO "hantro-vpu"
#define MEDIATEK "mtk-vcodec-dec"
#define RASPBERRY_PI "rpi-hevc-dec"
#define RKVDEC "rkvdec"

#define CONTROL(job, name) ((job)->controls[HEVC_CONTROL_##name].data)

/* While our own driver audits as a board, it has the faults of the driver that its card names. */
static bool is_driver(const struct device *d, const char *name)
{
	static const char imitation[] = "slvpu as ";
	const char *card = (const char *)d->capability.card;

	if (!strncmp(card, imitation, strlen(imitation)))
		return !strcmp(card + strlen(imitation), name);
	return !strcmp((const char *)d->capability.driver, name);
}

static const char *only_420_of_one_depth(const struct device *d, const struct backend_job *job)
{
	const struct v4l2_ctrl_hevc_sps *sps = CONTROL(job, SPS);

	if (sps->chroma_format_idc != SLVPU_CHROMA_420)
		return "it decodes only 4:2:0";
	if (sps->bit_depth_luma_minus8 != sps->bit_depth_chroma_minus8)
		return "it cannot decode luma and chroma of different depths";
	return NULL;
}

/* cedrus takes the size of the picture from its OUTPUT format, which is never below 16. */
static const char *no_tiny_pictures(const struct device *d, const struct backend_job *job)
{
	const struct v4l2_ctrl_hevc_sps *sps = CONTROL(job, SPS);

	if (sps->pic_width_in_luma_samples < 16 || sps->pic_height_in_luma_samples < 16)
		return "it cannot decode a picture that is less than 16 samples wide or high";
	return NULL;
}

/* cedrus then leaves out where the tiles are. The Pi's driver refuses each request. */
static const char *no_wavefronts_in_tiles(const struct device *d, const struct backend_job *job)
{
	const struct v4l2_ctrl_hevc_pps *pps = CONTROL(job, PPS);

	if ((pps->flags & V4L2_HEVC_PPS_FLAG_ENTROPY_CODING_SYNC_ENABLED) &&
	    (pps->num_tile_columns_minus1 || pps->num_tile_rows_minus1))
		return "it cannot decode wavefronts and tiles together";
	return NULL;
}

static bool any_is_distant(const struct v4l2_ctrl_hevc_decode_params *c, const uint8_t *set,
			   int count)
{
	for (int i = 0; i < count; i++) {
		int64_t distance = (int64_t)c->pic_order_cnt_val - c->dpb[set[i]].pic_order_cnt_val;

		if (distance < INT8_MIN || distance > INT8_MAX)
			return true;
	}
	return false;
}

/* hantro keeps the low 8 bits of the distances that scale motion vectors, where 8.5.3.2 clips. */
static const char *no_distant_references(const struct device *d, const struct backend_job *job)
{
	const struct v4l2_ctrl_hevc_decode_params *c = CONTROL(job, DECODE);

	if (any_is_distant(c, c->poc_st_curr_before, c->num_poc_st_curr_before) ||
	    any_is_distant(c, c->poc_st_curr_after, c->num_poc_st_curr_after))
		return "it cannot use a short-term reference whose order count is over 127 away";
	return NULL;
}

static unsigned int size_of_sets(const struct v4l2_ctrl_hevc_slice_params *slice)
{
	return slice->short_term_ref_pic_set_size + slice->long_term_ref_pic_set_size;
}

/* hantro skips the same number of bits in each slice header. */
static const char *sets_of_one_size(const struct device *d, const struct backend_job *job)
{
	const struct v4l2_ctrl_hevc_slice_params *slices = CONTROL(job, SLICES);

	for (unsigned int i = 1; i < job_slice_count(job); i++)
		if (size_of_sets(&slices[i]) != size_of_sets(slices))
			return "it cannot decode slices whose reference sets differ in length";
	return NULL;
}

/* RK3399, the only rkvdec with slice parameters, has 9 bits for one size and 10 for their sum. */
static const char *no_long_sets(const struct device *d, const struct backend_job *job)
{
	const struct v4l2_ctrl_hevc_slice_params *slices = CONTROL(job, SLICES);
	const struct v4l2_ctrl_hevc_sps *sps = CONTROL(job, SPS);

	if (!d->controls[HEVC_CONTROL_SLICES].max_elements)
		return NULL;
	for (unsigned int i = 0; i < job_slice_count(job); i++) {
		int size = slices[i].short_term_ref_pic_set_size ?:
				   ceil_log2(sps->num_short_term_ref_pic_sets);

		if (size >= 1 << 9 || size + slices[i].long_term_ref_pic_set_size >= 1 << 10)
			return "it cannot skip reference sets of this length in a slice header";
	}
	return NULL;
}

/* On RK3399 the driver writes other fields over the rest of list 1. */
static const char *no_long_lists(const struct device *d, const struct backend_job *job)
{
	const struct v4l2_ctrl_hevc_slice_params *slices = CONTROL(job, SLICES);

	if (!d->controls[HEVC_CONTROL_SLICES].max_elements)
		return NULL;
	for (unsigned int i = 0; i < job_slice_count(job); i++)
		if (slices[i].slice_type == V4L2_HEVC_SLICE_TYPE_B &&
		    slices[i].num_ref_idx_l1_active_minus1 >= 10)
			return "it cannot take more than 10 entries in reference list 1";
	return NULL;
}

static const struct {
	const char *driver;
	const char *(*refusal)(const struct device *d, const struct backend_job *job);
} hevc_limits[] = {
	{ CEDRUS, no_tiny_pictures },
	{ CEDRUS, no_wavefronts_in_tiles },
	{ HANTRO, only_420_of_one_depth },
	{ HANTRO, no_distant_references },
	{ HANTRO, sets_of_one_size },
	{ MEDIATEK, only_420_of_one_depth },
	{ RASPBERRY_PI, no_wavefronts_in_tiles },
	{ RKVDEC, no_long_lists },
	{ RKVDEC, no_long_sets },
};

/* Only a job from VA-API can lack them. A decoder that takes slice parameters can do without. */
static bool lacks_sets(const struct device *d, const struct backend_job *job)
{
	const struct v4l2_ctrl_hevc_sps *sps = CONTROL(job, SPS);

	return d->controls[HEVC_CONTROL_ST_RPS].max_elements &&
	       !d->controls[HEVC_CONTROL_SLICES].max_elements &&
	       ((sps->num_short_term_ref_pic_sets && !job->controls[HEVC_CONTROL_ST_RPS].size) ||
		(sps->num_long_term_ref_pics_sps && !job->controls[HEVC_CONTROL_LT_RPS].size));
}

const char *quirks_refusal(const struct device *d, const struct backend_job *job)
{
	const char *why = NULL;

	if (job->unread_headers && !is_driver(d, "slvpu"))
		return job->unread_headers;
	if (d->codec->id != SLVPU_CODEC_HEVC)
		return NULL;
	if (lacks_sets(d, job))
		return "it needs the reference sets of the SPS, which the client does not give, and which cannot be worked out for this picture";
	for (size_t i = 0; i < ARRAY_SIZE(hevc_limits) && !why; i++)
		if (is_driver(d, hevc_limits[i].driver))
			why = hevc_limits[i].refusal(d, job);
	return why;
}

/* Of the pictures that have been decoded under the order count of their entry, the nearest. */
static const struct picture *nearest_reference(const struct backend_job *job, int64_t order_count)
{
	const struct v4l2_ctrl_hevc_decode_params *c = CONTROL(job, DECODE);
	const struct picture *nearest = NULL;
	int64_t least = INT64_MAX;

	for (int i = 0; i < c->num_active_dpb_entries; i++) {
		const struct picture *ref = job->picture->refs[i];
		int64_t distance = llabs(c->dpb[i].pic_order_cnt_val - order_count);

		if (ref && ref->frame.order_count == c->dpb[i].pic_order_cnt_val &&
		    distance < least) {
			nearest = ref;
			least = distance;
		}
	}
	return nearest;
}

/*
 * hantro finds a reference by its order count, and fails the picture if it has none with that count.
 * So the entry of a missing picture names another outright. The driver soon forgets a picture that
 * leaves the DPB, which makes one that is still there the safest choice.
 */
static int name_stand_ins(const struct device *d, const struct backend_job *job,
			  struct buffer *payload)
{
	struct v4l2_ctrl_hevc_decode_params *c = payload->data;

	for (int i = 0; i < c->num_active_dpb_entries; i++) {
		struct v4l2_hevc_dpb_entry *entry = &c->dpb[i];
		const struct picture *ref = nearest_reference(job, entry->pic_order_cnt_val) ?:
						    job->picture->refs[i];

		if (ref) {
			entry->timestamp = picture_timestamp(ref);
			entry->pic_order_cnt_val = ref->frame.order_count;
		}
	}
	return 0;
}

/*
 * A job from VA-API may have no picture for an entry. cedrus would leave its hardware an address from
 * an earlier job, and rkvdec would predict from the buffer that it is writing. That buffer is the
 * last resort here too.
 */
static int fill_gaps(const struct device *d, const struct backend_job *job, struct buffer *payload)
{
	struct v4l2_ctrl_hevc_decode_params *c = payload->data;

	for (int i = 0; i < c->num_active_dpb_entries; i++)
		if (!job->picture->refs[i])
			c->dpb[i].timestamp = picture_timestamp(
				nearest_reference(job, c->dpb[i].pic_order_cnt_val) ?:
										      job->picture);
	return 0;
}

/*
 * rkvdec takes no notice of new sets unless the first has changed, and at the start it compares that
 * with zeros. The first set is never predicted, which leaves a field free for a hash of them all.
 */
static int mark_short_term(const struct device *d, const struct backend_job *job,
			   struct buffer *payload)
{
	struct v4l2_ctrl_hevc_ext_sps_st_rps *first = payload->data;
	const uint8_t *bytes = payload->data;
	uint32_t hash = 2166136261U; /* FNV-1a */

	for (size_t i = 0; i < payload->size; i++)
		hash = (hash ^ bytes[i]) * 16777619U;
	first->use_delta_flag = hash ?: 1;
	return 0;
}

/* rkvdec takes the control for unset while it has its first value, which is one element of zeros. */
static int mark_long_term(const struct device *d, const struct backend_job *job,
			  struct buffer *payload)
{
	static const struct v4l2_ctrl_hevc_ext_sps_lt_rps unset;

	if (!buffer_equals(payload, &unset, sizeof(unset)))
		return 0;
	return buffer_append(payload, &unset, sizeof(unset));
}

/*
 * The Pi's driver hands data_byte_offset to its hardware as a place in the buffer. So it counts the
 * slices before this one, and the emulation prevention bytes of the header. bit_size does the same.
 */
static int count_from_buffer(const struct device *d, const struct backend_job *job,
			     struct buffer *payload)
{
	const struct v4l2_ctrl_hevc_slice_params *own = CONTROL(job, SLICES);
	struct v4l2_ctrl_hevc_slice_params *sent = payload->data;
	const uint8_t *nal = job->bitstream.data;
	uint32_t end = 0;

	if (d->slice_based)
		return 0;
	for (unsigned int i = 0; i < job_slice_count(job); i++) {
		struct bits b = bits_start(nal, own[i].bit_size / 8);

		bits_skip(&b, (size_t)own[i].data_byte_offset * 8);
		end += sent[i].bit_size / 8;
		sent[i].data_byte_offset = end - (b.end - b.next);
		sent[i].bit_size = end * 8;
		nal = b.end;
	}
	return 0;
}

static const struct {
	const char *driver;
	enum hevc_control control;
	int (*amend)(const struct device *d, const struct backend_job *job, struct buffer *payload);
} hevc_amendments[] = {
	{ CEDRUS, HEVC_CONTROL_DECODE, fill_gaps },
	{ HANTRO, HEVC_CONTROL_DECODE, name_stand_ins },
	{ RASPBERRY_PI, HEVC_CONTROL_SLICES, count_from_buffer },
	{ RKVDEC, HEVC_CONTROL_DECODE, fill_gaps },
	{ RKVDEC, HEVC_CONTROL_ST_RPS, mark_short_term },
	{ RKVDEC, HEVC_CONTROL_LT_RPS, mark_long_term },
};

int quirks_amend(const struct device *d, const struct backend_job *job, unsigned int index,
		 struct buffer *payload)
{
	if (d->codec->id != SLVPU_CODEC_HEVC)
		return 0;
	for (size_t i = 0; i < ARRAY_SIZE(hevc_amendments); i++)
		if (hevc_amendments[i].control == index && is_driver(d, hevc_amendments[i].driver))
			return hevc_amendments[i].amend(d, job, payload);
	return 0;
}

/*
 * On RK3399 the driver counts the slices before it applies a request. So it gets the count of the
 * request whose controls were set last, which is a later picture's if one is waiting.
 */
bool quirks_one_slice_count(const struct device *d)
{
	return is_driver(d, RKVDEC) && d->controls[HEVC_CONTROL_SLICES].max_elements;
}

/*
 * Some versions of the Pi's driver count bit_size from data_byte_offset, and require that the sum
 * lies within the payload. Twice the size satisfies them, and the others ignore it.
 */
size_t quirks_padding(const struct device *d, size_t size)
{
	return is_driver(d, RASPBERRY_PI) ? size : 0;
}

/*
 * rkvdec rounds the payload up to 16 bytes, and RK3399 adds 64. An earlier picture may have left a
 * start code there.
 */
size_t quirks_overread(const struct device *d)
{
	return is_driver(d, RKVDEC) ? 15 + 64 : 0;
}
