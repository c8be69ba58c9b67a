// SPDX-License-Identifier: GPL-2.0
/* Keeps the cause of each error, and offers it to the client in two read-only controls. */

#include "driver/slvpu.h"
#include "uapi/slvpu-controls.h"

static_assert(SLVPU_PICTURE_ERRORS == SLVPU_ACCEL_SLOTS);

/* A refusal explains damage, and a fault explains both. Among equals the first counts. */
void slvpu_error_add(struct slvpu_ctrl_error *error, u32 cause, const char *reason)
{
	if (cause <= error->cause || slvpu_is_fault(error->cause))
		return;
	error->cause = cause;
	strscpy_pad(error->reason, reason, sizeof(error->reason));
}

u32 slvpu_cause_of_status(u32 status)
{
	switch (status) {
	case SLVPU_ACCEL_OK:
		return SLVPU_CAUSE_NONE;
	case SLVPU_ACCEL_DAMAGED:
		return SLVPU_CAUSE_DAMAGED;
	case SLVPU_ACCEL_INVALID:
		return SLVPU_CAUSE_INVALID;
	case SLVPU_ACCEL_NO_MEMORY:
		return SLVPU_CAUSE_NO_MEMORY;
	default:
		return SLVPU_CAUSE_DEVICE;
	}
}

static void slvpu_errors_store(struct slvpu_errors *errors, struct slvpu_ctrl_error *to,
			       const struct slvpu_ctrl_error *error)
{
	spin_lock(&errors->lock);
	*to = *error;
	if (error->cause)
		to->number = ++errors->count;
	spin_unlock(&errors->lock);
}

void slvpu_errors_refuse_call(struct slvpu_ctx *ctx, const char *format, ...)
{
	struct slvpu_ctrl_error error = { .cause = SLVPU_CAUSE_INVALID };
	va_list args;

	va_start(args, format);
	vscnprintf(error.reason, sizeof(error.reason), format, args);
	va_end(args);
	slvpu_errors_store(&ctx->errors, &ctx->errors.call, &error);
}

/* The caller holds the job lock, with which alone &slvpu_errors.pictures may therefore be read. */
void slvpu_errors_set_picture(struct slvpu_ctx *ctx, unsigned int index,
			      const struct slvpu_ctrl_error *error)
{
	struct slvpu_errors *errors = &ctx->errors;

	lockdep_assert_held(&ctx->job_lock);

	if (error->cause || errors->pictures[index].cause)
		slvpu_errors_store(errors, &errors->pictures[index], error);
}

static int slvpu_errors_get(struct v4l2_ctrl *ctrl)
{
	static const struct slvpu_ctrl_error gone = {
		.cause = SLVPU_CAUSE_DEVICE,
		.reason = SLVPU_GONE_REASON,
	};
	struct slvpu_ctx *ctx = ctrl->priv;
	struct slvpu_errors *errors = &ctx->errors;

	if (slvpu_is_gone(ctx->dev))
		slvpu_errors_store(errors, &errors->call, &gone);

	spin_lock(&errors->lock);
	if (ctrl->id == SLVPU_CID_CALL_ERROR)
		memcpy(ctrl->p_new.p, &errors->call, sizeof(errors->call));
	else
		memcpy(ctrl->p_new.p, errors->pictures, sizeof(errors->pictures));
	spin_unlock(&errors->lock);
	return 0;
}

static const struct v4l2_ctrl_ops slvpu_error_ops = {
	.g_volatile_ctrl = slvpu_errors_get,
};

static void slvpu_new_error_control(struct slvpu_ctx *ctx, u32 id, const char *name, u32 elements)
{
	const struct v4l2_ctrl_config cfg = {
		.ops = &slvpu_error_ops,
		.id = id,
		.name = name,
		.type = SLVPU_CTRL_TYPE(id),
		.dims = { elements },
		.elem_size = sizeof(struct slvpu_ctrl_error),
		.flags = V4L2_CTRL_FLAG_READ_ONLY | V4L2_CTRL_FLAG_VOLATILE,
	};

	v4l2_ctrl_new_custom(&ctx->errors.handler, &cfg, ctx);
}

/* Adds the controls to the context's handler. slvpu_errors_exit() follows even a failure. */
int slvpu_errors_init(struct slvpu_ctx *ctx)
{
	struct v4l2_ctrl_handler *handler = &ctx->errors.handler;

	spin_lock_init(&ctx->errors.lock);
	if (!ctx->dev->shape.extensions)
		return 0;

	v4l2_ctrl_handler_init(handler, 2);
	slvpu_new_error_control(ctx, SLVPU_CID_CALL_ERROR, "Call Error", 0);
	slvpu_new_error_control(ctx, SLVPU_CID_PICTURE_ERRORS, "Picture Errors",
				SLVPU_PICTURE_ERRORS);
	/* The core copies every control into every request, except those of another device. */
	return handler->error ?: v4l2_ctrl_add_handler(&ctx->ctrl_handler, handler, NULL, true);
}

void slvpu_errors_exit(struct slvpu_ctx *ctx)
{
	v4l2_ctrl_handler_free(&ctx->errors.handler);
}
