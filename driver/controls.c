// SPDX-License-Identifier: GPL-2.0
/*
 * Controls, for any codec. What is wrong with a control by itself is refused when it is set. What
 * depends on other controls is known only when the request's turn comes: see job.c.
 */

#include "driver/slvpu.h"
#include "driver/trace.h"
#include "uapi/slvpu-controls.h"

static struct slvpu_ctx *slvpu_ctrl_ctx(const struct v4l2_ctrl *ctrl)
{
	return container_of(ctrl->handler, struct slvpu_ctx, ctrl_handler);
}

/* Return: NULL if the codec has no control with that role, or the device does not offer it. */
static struct v4l2_ctrl *slvpu_find_control(struct slvpu_ctx *ctx, enum slvpu_role role)
{
	int i = slvpu_codec_find_role(slvpu_ctx_codec(ctx), role);

	return i < 0 ? NULL : ctx->ctrls[ctx->codec][i];
}

/* Return: whether @ctrl decides the capture formats; if so, @sequence is its new value. */
static bool slvpu_read_new_sequence(struct v4l2_ctrl *ctrl, struct slvpu_sequence *sequence)
{
	struct slvpu_ctx *ctx = slvpu_ctrl_ctx(ctrl);

	if (ctrl != slvpu_find_control(ctx, SLVPU_ROLE_SEQUENCE))
		return false;
	*sequence = (struct slvpu_sequence){};
	slvpu_ctx_codec(ctx)->read_sequence(ctrl->p_new.p, sequence);
	return true;
}

static int slvpu_try_ctrl(struct v4l2_ctrl *ctrl)
{
	const struct slvpu_codec *codec = ctrl->priv;
	struct slvpu_ctx *ctx = slvpu_ctrl_ctx(ctrl);
	struct slvpu_sequence sequence;
	const char *why;

	why = codec->check_control(ctrl->id, ctrl->p_new.p, ctrl->new_elems);
	if (!why && slvpu_read_new_sequence(ctrl, &sequence)) {
		if (slvpu_audit_sequence(ctx, &sequence))
			why = "the board takes no SPS before the OUTPUT format";
		else
			why = slvpu_capture_check_sequence(ctx, &sequence);
	}
	if (!why)
		return 0;

	dev_dbg(ctx->dev->dev, "%s refused: %s\n", ctrl->name, why);
	slvpu_errors_refuse_call(ctx, "%s", why);
	return -EINVAL;
}

static int slvpu_s_ctrl(struct v4l2_ctrl *ctrl)
{
	struct slvpu_ctx *ctx = slvpu_ctrl_ctx(ctrl);
	struct slvpu_sequence sequence;
	int ret;

	if (!slvpu_read_new_sequence(ctrl, &sequence))
		return 0;
	ret = slvpu_capture_set_sequence(ctx, &sequence);
	if (ret)
		slvpu_errors_refuse_call(ctx, SLVPU_UNFIT_REASON);
	return ret;
}

static const struct v4l2_ctrl_ops slvpu_ctrl_ops = {
	.try_ctrl = slvpu_try_ctrl,
	.s_ctrl = slvpu_s_ctrl,
};

/* The core refuses compound types that it does not know. slvpu_try_ctrl() checks ours. */
static int slvpu_extension_validate(const struct v4l2_ctrl *ctrl, union v4l2_ctrl_ptr ptr)
{
	return 0;
}

static const struct v4l2_ctrl_type_ops slvpu_extension_ops = {
	.equal = v4l2_ctrl_type_op_equal,
	.init = v4l2_ctrl_type_op_init,
	.log = v4l2_ctrl_type_op_log,
	.validate = slvpu_extension_validate,
};

static void slvpu_restrict_menu(struct v4l2_ctrl_config *cfg, const struct slvpu_choice *choice)
{
	cfg->min = choice->min;
	cfg->max = choice->max;
	cfg->def = choice->def;
}

/* Return: whether the board has the control. */
static bool slvpu_fit_to_board(struct v4l2_ctrl_config *cfg, enum slvpu_role role,
			       const struct slvpu_board *board)
{
	switch (role) {
	case SLVPU_ROLE_SLICES:
		cfg->dims[0] = board->slices;
		return board->slices;
	case SLVPU_ROLE_ENTRY_POINTS:
		cfg->dims[0] = board->entry_points;
		return board->entry_points;
	case SLVPU_ROLE_PROFILE:
		cfg->menu_skip_mask = board->skipped_profiles;
		return board->level.max;
	case SLVPU_ROLE_LEVEL:
		slvpu_restrict_menu(cfg, &board->level);
		return board->level.max;
	case SLVPU_ROLE_SPS_SETS:
		return board->sps_sets;
	default:
		return true;
	}
}

static struct v4l2_ctrl *slvpu_new_control(struct slvpu_ctx *ctx, const struct slvpu_codec *codec,
					   const struct slvpu_control *control)
{
	const struct slvpu_shape *shape = &ctx->dev->shape;
	struct v4l2_ctrl_config cfg = control->cfg;

	if (shape->board && !slvpu_fit_to_board(&cfg, control->role, shape->board))
		return NULL;

	switch (control->role) {
	case SLVPU_ROLE_SLICES:
		/* FFmpeg puts as many slices into a request as the control has room for. */
		if (shape->decode_mode.max == SLVPU_SLICE_BASED)
			cfg.dims[0] = 1;
		break;
	case SLVPU_ROLE_DECODE_MODE:
		slvpu_restrict_menu(&cfg, &shape->decode_mode);
		break;
	case SLVPU_ROLE_START_CODE:
		slvpu_restrict_menu(&cfg, &shape->start_code);
		break;
	case SLVPU_ROLE_ENTRY_POINTS:
		if (!shape->entry_points)
			return NULL;
		break;
	case SLVPU_ROLE_EXTENSION:
		if (!shape->extensions)
			return NULL;
		break;
	case SLVPU_ROLE_AUDIT:
		if (!slvpu_is_audited(ctx->dev))
			return NULL;
		break;
	default:
		break;
	}
	/* The core knows the size of every payload but ours. */
	if (cfg.elem_size) {
		cfg.type = cfg.type ?: SLVPU_CTRL_TYPE(cfg.id);
		cfg.type_ops = &slvpu_extension_ops;
	}
	cfg.ops = &slvpu_ctrl_ops;
	return v4l2_ctrl_new_custom(&ctx->ctrl_handler, &cfg, (void *)codec);
}

int slvpu_controls_init(struct slvpu_ctx *ctx)
{
	struct v4l2_ctrl_handler *handler = &ctx->ctrl_handler;
	unsigned int c, i;
	int ret;

	v4l2_ctrl_handler_init(handler, SLVPU_NUM_CODECS * SLVPU_MAX_CONTROLS);
	for (c = 0; c < slvpu_num_codecs(ctx); c++) {
		const struct slvpu_codec *codec = slvpu_codecs[c];

		for (i = 0; i < codec->num_controls; i++)
			ctx->ctrls[c][i] = slvpu_new_control(ctx, codec, &codec->controls[i]);
	}

	ret = handler->error ?: slvpu_errors_init(ctx);
	if (ret)
		slvpu_controls_exit(ctx);
	return ret;
}

void slvpu_controls_exit(struct slvpu_ctx *ctx)
{
	v4l2_ctrl_handler_free(&ctx->ctrl_handler);
	slvpu_errors_exit(ctx);
}

/* The core does not fail VIDIOC_S_EXT_CTRLS when it has no memory for an array in a request. */
static bool slvpu_has_lost_an_array(struct slvpu_ctx *ctx, struct media_request *req)
{
	struct v4l2_ctrl_handler *handler = v4l2_ctrl_request_hdl_find(req, &ctx->ctrl_handler);
	struct v4l2_ctrl_ref *ref;
	bool lost = false;

	if (!handler)
		return false;
	list_for_each_entry(ref, &handler->ctrl_refs, node)
		lost |= ref->p_req_array_enomem;
	v4l2_ctrl_request_hdl_put(handler);
	return lost;
}

static bool slvpu_request_sets(struct slvpu_ctx *ctx, struct media_request *req,
			       enum slvpu_role role)
{
	const struct v4l2_ctrl *ctrl = slvpu_find_control(ctx, role);
	struct v4l2_ctrl_handler *handler;
	bool found;

	handler = ctrl ? v4l2_ctrl_request_hdl_find(req, &ctx->ctrl_handler) : NULL;
	if (!handler)
		return false;
	found = v4l2_ctrl_request_hdl_ctrl_find(handler, ctrl->id);
	v4l2_ctrl_request_hdl_put(handler);
	return found;
}

bool slvpu_controls_has_slices(struct slvpu_ctx *ctx, struct media_request *req)
{
	return slvpu_request_sets(ctx, req, SLVPU_ROLE_SLICES);
}

/* Whether a request may leave it to the accelerator to find the slices and read their headers. */
static bool slvpu_can_read_headers(struct slvpu_ctx *ctx)
{
	const struct slvpu_board *board = ctx->dev->shape.board;

	if (board)
		return !board->slices;
	return slvpu_find_control(ctx, SLVPU_ROLE_PICTURE) && !slvpu_controls_is_slice_based(ctx) &&
	       v4l2_ctrl_g_ctrl(slvpu_find_control(ctx, SLVPU_ROLE_START_CODE)) == SLVPU_ANNEX_B;
}

/* One control must be new in every request. Clients leave out whatever else has not changed. */
int slvpu_controls_check_request(struct slvpu_ctx *ctx, struct media_request *req)
{
	enum slvpu_role role = slvpu_can_read_headers(ctx) ? SLVPU_ROLE_PICTURE : SLVPU_ROLE_SLICES;
	const char *name = slvpu_find_control(ctx, role)->name;

	if (slvpu_has_lost_an_array(ctx, req))
		return -ENOMEM;
	if (slvpu_controls_has_slices(ctx, req) || slvpu_request_sets(ctx, req, role))
		return 0;

	dev_dbg(ctx->dev->dev, "request refused: it lacks %s\n", name);
	slvpu_errors_refuse_call(ctx, "the request lacks %s", name);
	return -ENOENT;
}

void slvpu_controls_get_sequence(struct slvpu_ctx *ctx, struct slvpu_sequence *sequence)
{
	lockdep_assert_held(ctx->ctrl_handler.lock);

	slvpu_ctx_codec(ctx)->read_sequence(slvpu_find_control(ctx, SLVPU_ROLE_SEQUENCE)->p_cur.p,
					    sequence);
}

bool slvpu_controls_is_slice_based(struct slvpu_ctx *ctx)
{
	return v4l2_ctrl_g_ctrl(slvpu_find_control(ctx, SLVPU_ROLE_DECODE_MODE)) ==
	       SLVPU_SLICE_BASED;
}

/*
 * The current codec's current values, which stay valid while the handler's lock is held. Without
 * @has_slices, the slice parameters are those of an earlier request, and are left out.
 */
void slvpu_controls_get_payloads(struct slvpu_ctx *ctx, bool has_slices,
				 struct slvpu_payload *payloads)
{
	const struct slvpu_codec *codec = slvpu_ctx_codec(ctx);
	unsigned int i, element;

	lockdep_assert_held(ctx->ctrl_handler.lock);

	for (i = 0; i < codec->num_controls; i++) {
		const struct v4l2_ctrl *ctrl = ctx->ctrls[ctx->codec][i];

		payloads[i] = (struct slvpu_payload){};
		if (!ctrl)
			continue;
		payloads[i].elem_size = ctrl->elem_size;
		if (codec->controls[i].role == SLVPU_ROLE_SLICES && !has_slices)
			continue;
		payloads[i].data = ctrl->p_cur.p;
		payloads[i].count = ctrl->elems;
		for (element = 0; trace_slvpu_control_enabled() && element < ctrl->elems; element++)
			trace_slvpu_control(ctx->session, ctrl, element);
	}
}
