// SPDX-License-Identifier: MIT
#include <errno.h>
#include <string.h>

#include "userspace/lib/vvc/refs.h"

static struct picture *find_reference(const struct dpb *dpb, struct vvc_wanted wanted)
{
	for (unsigned int i = 0; i < dpb->count; i++) {
		struct picture *picture = dpb->pictures[i];

		if (picture->marking != UNUSED_FOR_REFERENCE &&
		    (picture->frame.order_count & wanted.mask) == wanted.order_count)
			return picture;
	}
	return NULL;
}

void vvc_keep_scaling_window(struct picture *picture, const struct slvpu_vvc_window *window)
{
	_Static_assert(sizeof(picture->scaling_window) == sizeof(*window), "four offsets");
	memcpy(picture->scaling_window, window, sizeof(*window));
}

static struct slvpu_vvc_dpb_entry entry_of(const struct picture *picture)
{
	const int32_t *window = picture->scaling_window;

	return (struct slvpu_vvc_dpb_entry){
		.timestamp = picture_timestamp(picture),
		.pps_pic_width_in_luma_samples = picture->frame.format.width,
		.pps_pic_height_in_luma_samples = picture->frame.format.height,
		.scaling_win = { window[0], window[1], window[2], window[3] },
	};
}

/* 8.3.4.2: a generated picture has the size of the current one. */
static struct slvpu_vvc_dpb_entry unavailable_entry(const struct slvpu_ctrl_vvc_pps *pps)
{
	return (struct slvpu_vvc_dpb_entry){
		.pps_pic_width_in_luma_samples = pps->pps_pic_width_in_luma_samples,
		.pps_pic_height_in_luma_samples = pps->pps_pic_height_in_luma_samples,
		.scaling_win = pps->scaling_win,
		.flags = SLVPU_VVC_DPB_FLAG_UNAVAILABLE,
	};
}

/* Returns a picture's index in the control's DPB, adding it if there is room; or -ERANGE. */
static int index_of(struct vvc_refs *refs, const struct vvc_active *a, struct picture *picture)
{
	const struct picture *samples = picture_or_stand_in(picture);
	int count = refs->ctrl.num_active_dpb_entries;
	struct slvpu_vvc_dpb_entry *entry;

	for (int i = 0; i < count; i++)
		if (refs->pictures[i] == picture)
			return i;
	if (count == SLVPU_VVC_DPB_SIZE)
		return -ERANGE;

	entry = &refs->ctrl.dpb[count];
	if (samples)
		*entry = entry_of(samples);
	if (!samples || (picture->missing && !slvpu_vvc_can_resample(&a->pps.ctrl, entry)))
		*entry = unavailable_entry(&a->pps.ctrl);
	entry->pic_order_cnt_val = picture->frame.order_count;
	refs->pictures[count] = picture;
	return refs->ctrl.num_active_dpb_entries++;
}

static void keep_listed(const struct dpb *dpb, struct vvc_refs *refs, const struct vvc_active *a,
			const struct vvc_rpl *rpl, int count)
{
	for (const struct vvc_rpl_entry *entry = rpl->entries; count--; entry++) {
		struct picture *picture =
			find_reference(dpb, vvc_describe_entry(entry, &a->sps,
							       refs->ctrl.pic_order_cnt_val));

		if (picture && entry->kind != VVC_INTER_LAYER)
			index_of(refs, a, picture);
	}
}

void vvc_mark_references(struct dpb *dpb, struct vvc_refs *refs, const struct vvc_active *a,
			 const struct vvc_slice *slice, int32_t order_count)
{
	refs->ctrl = (struct slvpu_ctrl_vvc_decode_params){ .pic_order_cnt_val = order_count };

	/* If a stream lists more than a DPB holds, the active entries come first. */
	for (int x = 0; x < 2; x++)
		keep_listed(dpb, refs, a, &slice->rpls[x], slice->ctrl.num_ref_idx_active[x]);
	for (int x = 0; x < 2; x++)
		keep_listed(dpb, refs, a, &slice->rpls[x], slice->rpls[x].num_ref_entries);

	/* Each list says for itself which of its entries are long-term, so one marking will do. */
	for (unsigned int i = 0; i < dpb->count; i++)
		dpb->pictures[i]->marking = UNUSED_FOR_REFERENCE;
	for (int i = 0; i < refs->ctrl.num_active_dpb_entries; i++)
		refs->pictures[i]->marking = SHORT_TERM_REFERENCE;
}

bool vvc_finds_references(const struct dpb *dpb, const struct vvc_active *a,
			  const struct vvc_slice *slice, int32_t order_count)
{
	for (int x = 0; x < 2; x++) {
		for (int i = 0; i < slice->ctrl.num_ref_idx_active[x]; i++) {
			const struct vvc_rpl_entry *entry = &slice->rpls[x].entries[i];
			const struct picture *picture =
				find_reference(dpb,
					       vvc_describe_entry(entry, &a->sps, order_count));

			if (!picture || picture->missing)
				return false;
		}
	}
	return true;
}

static struct picture *add_missing(struct frontend *f, const struct vvc_refs *refs,
				   int32_t order_count)
{
	bool generated = order_count < refs->generate_below;
	struct picture *stand_in = dpb_nearest(&f->dpb, order_count) ?: refs->stand_in;
	struct picture *picture = frontend_add_missing(f, order_count, generated ? NULL : stand_in);

	if (picture) {
		picture->generated = generated;
		picture->marking = SHORT_TERM_REFERENCE;
	}
	return picture;
}

static int resolve_entry(struct frontend *f, struct vvc_refs *refs, const struct vvc_active *a,
			 const struct vvc_rpl_entry *entry)
{
	struct vvc_wanted wanted = vvc_describe_entry(entry, &a->sps, refs->ctrl.pic_order_cnt_val);
	struct picture *ref = find_reference(&f->dpb, wanted);

	if (!ref && refs->ctrl.num_active_dpb_entries == SLVPU_VVC_DPB_SIZE)
		return -ERANGE;
	ref = ref ?: add_missing(f, refs, wanted.order_count);
	return ref ? index_of(refs, a, ref) : -ENOMEM;
}

int vvc_build_lists(struct frontend *f, struct vvc_refs *refs, const struct vvc_active *a,
		    struct vvc_slice *slice)
{
	struct picture *picture = f->open->picture;

	for (int x = 0; x < 2; x++) {
		for (int i = 0; i < slice->ctrl.num_ref_idx_active[x]; i++) {
			const struct vvc_rpl_entry *entry = &slice->rpls[x].entries[i];
			int index = resolve_entry(f, refs, a, entry);

			if (index < 0)
				return index;
			slice->ctrl.ref_idx[x][i] = index;
			slice->ctrl.long_term[x] |= (entry->kind != VVC_SHORT_TERM) << i;
			frontend_use_reference(f, index, refs->pictures[index]);
		}
	}
	for (int i = 0; i < refs->ctrl.num_active_dpb_entries; i++)
		if (!picture->refs[i] &&
		    !(refs->ctrl.dpb[i].flags & SLVPU_VVC_DPB_FLAG_UNAVAILABLE))
			picture->refs[i] = picture_ref(picture_or_stand_in(refs->pictures[i]));
	return 0;
}
