// SPDX-License-Identifier: MIT
#include "userspace/lib/stream/format.h"
#include "userspace/lib/stream/hash.h"
#include "userspace/lib/vvc/syntax/sei.h"

uint32_t vvc_parse_field_info(struct bits *b)
{
	if (!bits_flag(b)) /* ffi_field_pic_flag */
		return 0;
	return bits_flag(b) ? SLVPU_FRAME_BOTTOM_FIELD : SLVPU_FRAME_TOP_FIELD;
}

static int add_hash(struct picture *picture, struct bits payload, struct slvpu_rect area)
{
	unsigned int dph_sei_hash_type = bits_u(&payload, 8);
	bool dph_sei_single_component_flag = bits_flag(&payload);

	bits_skip(&payload, 7);
	return hash_add(&picture->hashes, &payload, dph_sei_hash_type,
			dph_sei_single_component_flag ? 1 :
							format_components(&picture->frame.format),
			area);
}

/* A subpicture's hash is that of the picture which extracting it would give. */
static int add_subpic_hash(struct picture *picture, const struct bits *payload,
			   const struct vvc_active *a, unsigned int id)
{
	int shift = slvpu_vvc_log2_ctb_size(&a->sps.ctrl);

	for (int i = 0; i < a->sps.num_subpics; i++) {
		const struct slvpu_vvc_rect *r = &a->sps.subpics[i].rect;
		struct slvpu_rect area = { .x = r->x << shift, .y = r->y << shift };

		if (a->pps.subpic_ids.id[i] != id)
			continue;
		area.width = MIN(r->width << shift, picture->frame.format.width - area.x);
		area.height = MIN(r->height << shift, picture->frame.format.height - area.y);
		return add_hash(picture, *payload, area);
	}
	return 0;
}

/* scalable_nesting(). A hash is nested only to tie it to one subpicture. */
static int parse_nesting(struct bits *b, const struct vvc_active *a, struct picture *picture)
{
	bool sn_ols_flag = bits_flag(b), sn_subpic_flag = bits_flag(b);
	struct sei_message message;
	unsigned int id;
	int ret = 0;

	if (sn_ols_flag || !sn_subpic_flag)
		return 0;
	if (!bits_flag(b)) /* sn_all_layers_flag */
		bits_skip(b, 6 * (size_t)UE(b, sn_num_layers_minus1, SLVPU_VVC_MAX_LAYERS - 1));
	UE(b, sn_num_subpics_minus1, 0);
	id = bits_u(b, UE(b, sn_subpic_id_len_minus1, 15) + 1);
	UE(b, sn_num_seis_minus1, 63);
	vvc_skip_alignment(b);
	while (!ret && !b->fault && sei_next(b, &message))
		if (message.type == SEI_DECODED_PICTURE_HASH)
			ret = add_subpic_hash(picture, &message.payload, a, id);
	return ret;
}

int vvc_parse_hashes(const struct nal *nal, const struct vvc_active *a, struct picture *picture)
{
	struct bits b = nal_payload(nal);
	struct sei_message message;
	int ret = 0;

	while (!ret && sei_next(&b, &message)) {
		if (message.type == SEI_DECODED_PICTURE_HASH)
			ret = add_hash(picture, message.payload,
				       format_area(&picture->frame.format));
		else if (message.type == VVC_SEI_SCALABLE_NESTING)
			ret = parse_nesting(&message.payload, a, picture);
	}
	return ret;
}
