// SPDX-License-Identifier: MIT
#include <errno.h>

#include "userspace/lib/vvc/job.h"
#include "userspace/lib/vvc/vvc.h"

static int set_control(struct backend_job *job, enum vvc_control control, const void *payload,
		       size_t size)
{
	job->essential |= 1U << control;
	return buffer_set(&job->controls[control], payload, size);
}

int vvc_job_add_unit(struct backend_job *job, const struct buffer *nal)
{
	static const uint8_t start_code[] = { 0, 0, 1 };
	struct buffer *headers = &job->controls[VVC_CONTROL_HEADERS];

	if (!nal->size || headers->size + sizeof(start_code) + nal->size > SLVPU_VVC_MAX_HEADERS)
		return 0;
	return buffer_append(headers, start_code, sizeof(start_code)) ?:
		       buffer_append(headers, nal->data, nal->size);
}

/* Parsing depends on neither LMCS nor scaling lists, so a picture can be decoded without them. */
static int set_lmcs(struct frontend *f, const struct vvc_params *params, const struct vvc_active *a,
		    int id, uint32_t *ph_flags)
{
	const struct param_set *set = &params->aps[VVC_LMCS_APS][id];
	const struct slvpu_ctrl_vvc_lmcs *lmcs = set->parsed.data;
	const char *why = lmcs ? slvpu_vvc_check_lmcs(&a->sps.ctrl, lmcs) : "it is missing";

	if (!why)
		return set_control(f->open, VVC_CONTROL_LMCS, lmcs, sizeof(*lmcs)) ?:
			       vvc_job_add_unit(f->open, &set->nal);
	picture_damaged(f->open->picture, f->log, "LMCS APS %d: %s", id, why);
	*ph_flags &= ~(PH_FLAG(LMCS) | PH_FLAG(CHROMA_RESIDUAL_SCALE));
	return 0;
}

static int set_scaling_list(struct frontend *f, const struct vvc_params *params, int id,
			    uint32_t *ph_flags)
{
	const struct param_set *set = &params->aps[VVC_SCALING_APS][id];
	const struct buffer *list = &set->parsed;

	if (list->size)
		return set_control(f->open, VVC_CONTROL_SCALING, list->data, list->size) ?:
			       vvc_job_add_unit(f->open, &set->nal);
	picture_damaged(f->open->picture, f->log, "scaling list APS %d: it is missing", id);
	*ph_flags &= ~PH_FLAG(EXPLICIT_SCALING_LIST);
	return 0;
}

int vvc_job_set_picture(struct frontend *f, const struct vvc_params *params,
			const struct vvc_active *a, const struct vvc_picture_header *ph)
{
	struct slvpu_ctrl_vvc_picture_header header = ph->ctrl;
	struct backend_job *job = f->open;

	if (vvc_job_add_unit(job, &params->sps[a->sps.sps_seq_parameter_set_id].nal) ||
	    vvc_job_add_unit(job, &params->pps[a->pps.pps_pic_parameter_set_id].nal))
		return -ENOMEM;
	if ((header.flags & PH_FLAG(LMCS)) &&
	    set_lmcs(f, params, a, ph->ph_lmcs_aps_id, &header.flags))
		return -ENOMEM;
	if ((header.flags & PH_FLAG(EXPLICIT_SCALING_LIST)) &&
	    set_scaling_list(f, params, ph->ph_scaling_list_aps_id, &header.flags))
		return -ENOMEM;
	if (set_control(job, VVC_CONTROL_SPS, &a->sps.ctrl, sizeof(a->sps.ctrl)) ||
	    set_control(job, VVC_CONTROL_PPS, &a->pps.ctrl, sizeof(a->pps.ctrl)) ||
	    set_control(job, VVC_CONTROL_TILES, &a->pps.tiles, sizeof(a->pps.tiles)) ||
	    set_control(job, VVC_CONTROL_SUBPICS, a->sps.subpics,
			a->sps.num_subpics * sizeof(*a->sps.subpics)) ||
	    set_control(job, VVC_CONTROL_PICTURE_HEADER, &header, sizeof(header)))
		return -ENOMEM;
	job->essential |= 1 << VVC_CONTROL_DECODE | 1 << VVC_CONTROL_SLICES;
	return 0;
}

int vvc_job_pin_alf(struct backend_job *job, const struct vvc_params *params, unsigned int id)
{
	static const struct slvpu_ctrl_vvc_alf none;
	const struct slvpu_vvc_alf_aps *aps = params->aps[VVC_ALF_APS][id].parsed.data;
	struct slvpu_ctrl_vvc_alf *alf;

	if (!job->controls[VVC_CONTROL_ALF].size &&
	    set_control(job, VVC_CONTROL_ALF, &none, sizeof(none)))
		return -ENOMEM;
	alf = job->controls[VVC_CONTROL_ALF].data;
	if (!aps || (alf->present >> id & 1))
		return 0;
	alf->aps[id] = *aps;
	alf->present |= 1 << id;
	return vvc_job_add_unit(job, &params->aps[VVC_ALF_APS][id].nal);
}

/* The kinds of filter in an ALF APS. */
enum filter_kind {
	FILTER_CC_CB,
	FILTER_CC_CR,
	FILTER_CHROMA,
	FILTER_LUMA,
};

/* Filters that an APS lacks are made up with no coefficients, which changes no sample. */
static int require_filters(struct frontend *f, const struct vvc_params *params, unsigned int id,
			   enum filter_kind kind)
{
	struct slvpu_ctrl_vvc_alf *alf;
	struct slvpu_vvc_alf_aps *aps;
	uint8_t *count;

	if (vvc_job_pin_alf(f->open, params, id))
		return -ENOMEM;
	alf = f->open->controls[VVC_CONTROL_ALF].data;
	aps = &alf->aps[id];
	if (kind == FILTER_LUMA)
		count = &aps->flags;
	else
		count = kind == FILTER_CHROMA ? &aps->num_chroma_filters :
						&aps->num_cc_filters[kind];
	if (*count)
		return 0;
	*count = kind == FILTER_LUMA ? SLVPU_VVC_ALF_FLAG_LUMA_FILTER_SIGNAL : 1;
	if (!(f->open->picture->frame.flags & SLVPU_FRAME_DAMAGED))
		picture_damaged(f->open->picture, f->log, "ALF APS %u: it %s", id,
				alf->present >> id & 1 ? "lacks filters that a slice uses" :
							 "is missing");
	alf->present |= 1 << id;
	return 0;
}

int vvc_job_add_aps_of(struct frontend *f, const struct vvc_params *params,
		       struct slvpu_ctrl_vvc_slice_params *slice)
{
	int ret = 0;

	if (!f->open->controls[VVC_CONTROL_LMCS].size)
		slice->flags &= ~SLICE_FLAG(LMCS_USED);
	if (!f->open->controls[VVC_CONTROL_SCALING].size)
		slice->flags &= ~SLICE_FLAG(EXPLICIT_SCALING_LIST_USED);

	for (int i = 0; !ret && i < slice->sh_num_alf_aps_ids_luma; i++)
		ret = require_filters(f, params, slice->sh_alf_aps_id_luma[i], FILTER_LUMA);
	if (!ret && (slice->flags & (SLICE_FLAG(ALF_CB) | SLICE_FLAG(ALF_CR))))
		ret = require_filters(f, params, slice->sh_alf_aps_id_chroma, FILTER_CHROMA);
	for (int c = FILTER_CC_CB; !ret && c <= FILTER_CC_CR; c++)
		if (slice->flags & SLICE_FLAG(ALF_CC_CB) << c)
			ret = require_filters(f, params, slice->sh_alf_cc_aps_id[c], c);
	return ret;
}
