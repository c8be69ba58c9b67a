// SPDX-License-Identifier: GPL-2.0
/* The parts of a command: references, parameters, scatter-gather lists and the picture's format. */

#include <kunit/visibility.h>
#include <linux/bitops.h>

#include "driver/command.h"

/* Sets of slots are kept in a u64. */
static_assert(SLVPU_ACCEL_SLOTS <= 64);

/* Return: the slot of the picture with that timestamp, or %SLVPU_ACCEL_NO_SLOT. */
u8 slvpu_slots_find(const struct slvpu_slots *slots, u64 timestamp)
{
	unsigned int slot;

	for (slot = 0; slot < SLVPU_ACCEL_SLOTS; slot++)
		if ((slots->filled & BIT_ULL(slot)) && slots->timestamp[slot] == timestamp)
			return slot;
	return SLVPU_ACCEL_NO_SLOT;
}

/**
 * slvpu_slots_evict() - make way for a new picture
 * @slots: the session's
 * @slot: where the picture goes
 * @timestamp: its name, which an older picture loses: clients reuse timestamps after a seek
 */
void slvpu_slots_evict(struct slvpu_slots *slots, unsigned int slot, u64 timestamp)
{
	u8 namesake = slvpu_slots_find(slots, timestamp);

	if (namesake != SLVPU_ACCEL_NO_SLOT)
		slots->filled &= ~BIT_ULL(namesake);
	slots->filled &= ~BIT_ULL(slot);
}
EXPORT_SYMBOL_IF_KUNIT(slvpu_slots_evict);

void slvpu_slots_fill(struct slvpu_slots *slots, unsigned int slot, u64 timestamp)
{
	slots->timestamp[slot] = timestamp;
	slots->filled |= BIT_ULL(slot);
}
EXPORT_SYMBOL_IF_KUNIT(slvpu_slots_fill);

/**
 * slvpu_slots_resolve() - turn a request's timestamps into slots
 * @slots: the session's
 * @request: the request
 * @refs: receives %SLVPU_ACCEL_REFS slots; an unknown timestamp is %SLVPU_ACCEL_NO_SLOT
 *
 * Return: a bit for each slot that the request's slices refer to.
 */
u64 slvpu_slots_resolve(const struct slvpu_slots *slots, const struct slvpu_request *request,
			u8 *refs)
{
	unsigned int i;
	u64 used = 0;

	memset(refs, SLVPU_ACCEL_NO_SLOT, SLVPU_ACCEL_REFS);
	for (i = 0; i < request->dpb_size; i++) {
		if (request->dpb_unavailable & BIT(i))
			continue;
		refs[i] = slvpu_slots_find(slots, request->dpb[i]);
		if (refs[i] != SLVPU_ACCEL_NO_SLOT && (request->dpb_used & BIT(i)))
			used |= BIT_ULL(refs[i]);
	}
	return used;
}
EXPORT_SYMBOL_IF_KUNIT(slvpu_slots_resolve);

size_t slvpu_param_size(const struct slvpu_payload *payload)
{
	return sizeof(struct slvpu_accel_param) +
	       ALIGN(payload->count * payload->elem_size, SLVPU_ACCEL_PARAM_ALIGN);
}

size_t slvpu_params_size(const struct slvpu_payload *payloads, unsigned long send)
{
	size_t size = 0;
	unsigned int i;

	for_each_set_bit(i, &send, SLVPU_MAX_CONTROLS)
		size += slvpu_param_size(&payloads[i]);
	return size;
}
EXPORT_SYMBOL_IF_KUNIT(slvpu_params_size);

/* Writes slvpu_param_size() bytes. */
void slvpu_param_write(void *to, u32 id, const struct slvpu_payload *payload)
{
	u32 size = payload->count * payload->elem_size;
	struct slvpu_accel_param *header = to;

	header->id = cpu_to_le32(id);
	header->size = cpu_to_le32(size);
	memcpy_and_pad(header + 1, ALIGN(size, SLVPU_ACCEL_PARAM_ALIGN), payload->data, size, 0);
}

/**
 * slvpu_params_write() - lay out controls for the accelerator
 * @to: receives slvpu_params_size() bytes
 * @codec: names the controls
 * @payloads: the value of each
 * @send: a bit for each that is to be written
 */
void slvpu_params_write(void *to, const struct slvpu_codec *codec,
			const struct slvpu_payload *payloads, unsigned long send)
{
	unsigned int i;

	for_each_set_bit(i, &send, SLVPU_MAX_CONTROLS) {
		slvpu_param_write(to, codec->controls[i].cfg.id, &payloads[i]);
		to += slvpu_param_size(&payloads[i]);
	}
}
EXPORT_SYMBOL_IF_KUNIT(slvpu_params_write);

void slvpu_segments_write(struct slvpu_accel_segment *to, const struct sg_table *sgt)
{
	struct scatterlist *sg;
	unsigned int i;

	for_each_sgtable_dma_sg(sgt, sg, i) {
		to[i].address = cpu_to_le64(sg_dma_address(sg));
		to[i].size = cpu_to_le32(sg_dma_len(sg));
		to[i].reserved = 0;
	}
}
EXPORT_SYMBOL_IF_KUNIT(slvpu_segments_write);

static enum slvpu_accel_matrix slvpu_matrix(const struct v4l2_pix_format *coded)
{
	switch (coded->ycbcr_enc ?: V4L2_MAP_YCBCR_ENC_DEFAULT(coded->colorspace)) {
	case V4L2_YCBCR_ENC_601:
	case V4L2_YCBCR_ENC_XV601:
		return SLVPU_ACCEL_MATRIX_BT601;
	case V4L2_YCBCR_ENC_BT2020:
	case V4L2_YCBCR_ENC_BT2020_CONST_LUM:
		return SLVPU_ACCEL_MATRIX_BT2020;
	default:
		return SLVPU_ACCEL_MATRIX_BT709;
	}
}

void slvpu_picture_set_format(struct slvpu_accel_picture *picture,
			      const struct v4l2_pix_format *coded,
			      const struct v4l2_pix_format *decoded)
{
	u32 quantization = coded->quantization;

	if (quantization == V4L2_QUANTIZATION_DEFAULT)
		quantization =
			V4L2_MAP_QUANTIZATION_DEFAULT(false, coded->colorspace, coded->ycbcr_enc);

	picture->format = cpu_to_le32(decoded->pixelformat);
	picture->stride = cpu_to_le32(decoded->bytesperline);
	picture->height = cpu_to_le16(decoded->height);
	picture->matrix = slvpu_matrix(coded);
	picture->full_range = quantization == V4L2_QUANTIZATION_FULL_RANGE;
}
EXPORT_SYMBOL_IF_KUNIT(slvpu_picture_set_format);
