/* SPDX-License-Identifier: GPL-2.0 */
#undef TRACE_SYSTEM
#define TRACE_SYSTEM slvpu

#if !defined(SLVPU_TRACE_H) || defined(TRACE_HEADER_MULTI_READ)
#define SLVPU_TRACE_H

#include <linux/tracepoint.h>
#include <media/v4l2-ctrls.h>
#include <media/videobuf2-v4l2.h>

#include "uapi/slvpu-accel.h"
#include "uapi/slvpu-vvc.h"

/* clang-format off */

TRACE_DEFINE_ENUM(SLVPU_ACCEL_GATHER);
TRACE_DEFINE_ENUM(SLVPU_ACCEL_DECODE);
TRACE_DEFINE_ENUM(SLVPU_ACCEL_CLOSE);

/* Every byte of every control of a request, an element at a time. */
TRACE_EVENT(slvpu_control,
	    TP_PROTO(unsigned int session, const struct v4l2_ctrl *ctrl, u32 element),
	    TP_ARGS(session, ctrl, element),
	    TP_STRUCT__entry(__field(unsigned int, session)
			     __field(u32, element)
			     __string(name, ctrl->name)
			     __dynamic_array(u8, payload, ctrl->elem_size)),
	    TP_fast_assign(__entry->session = session;
			   __entry->element = element;
			   __assign_str(name);
			   memcpy(__get_dynamic_array(payload),
				  ctrl->p_cur.p + element * ctrl->elem_size, ctrl->elem_size);),
	    TP_printk("session=%u %s[%u] %s", __entry->session, __get_str(name), __entry->element,
		      __print_hex_str(__get_dynamic_array(payload),
				      __get_dynamic_array_len(payload)))
);

TRACE_EVENT(slvpu_hevc_picture,
	    TP_PROTO(const struct v4l2_ctrl_hevc_sps *sps, const struct v4l2_ctrl_hevc_pps *pps,
		     const struct v4l2_ctrl_hevc_decode_params *decode),
	    TP_ARGS(sps, pps, decode),
	    TP_STRUCT__entry(__field(u16, width)
			     __field(u16, height)
			     __field(s32, poc)
			     __field(u8, dpb_size)
			     __field(u64, sps_flags)
			     __field(u64, pps_flags)
			     __field(u64, flags)),
	    TP_fast_assign(__entry->width = sps->pic_width_in_luma_samples;
			   __entry->height = sps->pic_height_in_luma_samples;
			   __entry->poc = decode->pic_order_cnt_val;
			   __entry->dpb_size = decode->num_active_dpb_entries;
			   __entry->sps_flags = sps->flags;
			   __entry->pps_flags = pps->flags;
			   __entry->flags = decode->flags;),
	    TP_printk("%ux%u poc=%d dpb_size=%u sps_flags=%#llx pps_flags=%#llx flags=%#llx",
		      __entry->width, __entry->height, __entry->poc, __entry->dpb_size,
		      __entry->sps_flags, __entry->pps_flags, __entry->flags)
);

TRACE_EVENT(slvpu_hevc_slice,
	    TP_PROTO(const struct v4l2_ctrl_hevc_slice_params *slice),
	    TP_ARGS(slice),
	    TP_STRUCT__entry(__field(u32, address)
			     __field(u32, bit_size)
			     __field(u32, data_offset)
			     __field(u8, type)
			     __field(s8, qp_delta)
			     __field(s8, beta)
			     __field(s8, tc)
			     __field(u64, flags)),
	    TP_fast_assign(__entry->address = slice->slice_segment_addr;
			   __entry->bit_size = slice->bit_size;
			   __entry->data_offset = slice->data_byte_offset;
			   __entry->type = slice->slice_type;
			   __entry->qp_delta = slice->slice_qp_delta;
			   __entry->beta = slice->slice_beta_offset_div2;
			   __entry->tc = slice->slice_tc_offset_div2;
			   __entry->flags = slice->flags;),
	    TP_printk("%s address=%u bits=%u offset=%u qp_delta=%d beta=%d tc=%d flags=%#llx",
		      __print_symbolic(__entry->type, { V4L2_HEVC_SLICE_TYPE_B, "B" },
				       { V4L2_HEVC_SLICE_TYPE_P, "P" },
				       { V4L2_HEVC_SLICE_TYPE_I, "I" }),
		      __entry->address, __entry->bit_size, __entry->data_offset, __entry->qp_delta,
		      __entry->beta, __entry->tc, __entry->flags)
);

TRACE_EVENT(slvpu_vvc_picture,
	    TP_PROTO(const struct slvpu_ctrl_vvc_sps *sps, const struct slvpu_ctrl_vvc_pps *pps,
		     const struct slvpu_ctrl_vvc_picture_header *ph,
		     const struct slvpu_ctrl_vvc_decode_params *decode),
	    TP_ARGS(sps, pps, ph, decode),
	    TP_STRUCT__entry(__field(u16, width)
			     __field(u16, height)
			     __field(s32, poc)
			     __field(u8, dpb_size)
			     __field(u64, sps_flags)
			     __field(u32, pps_flags)
			     __field(u32, ph_flags)),
	    TP_fast_assign(__entry->width = pps->pps_pic_width_in_luma_samples;
			   __entry->height = pps->pps_pic_height_in_luma_samples;
			   __entry->poc = decode->pic_order_cnt_val;
			   __entry->dpb_size = decode->num_active_dpb_entries;
			   __entry->sps_flags = sps->flags;
			   __entry->pps_flags = pps->flags;
			   __entry->ph_flags = ph->flags;),
	    TP_printk("%ux%u poc=%d dpb_size=%u sps_flags=%#llx pps_flags=%#x ph_flags=%#x",
		      __entry->width, __entry->height, __entry->poc, __entry->dpb_size,
		      __entry->sps_flags, __entry->pps_flags, __entry->ph_flags)
);

TRACE_EVENT(slvpu_vvc_slice,
	    TP_PROTO(const struct slvpu_ctrl_vvc_slice_params *slice),
	    TP_ARGS(slice),
	    TP_STRUCT__entry(__field(u32, bit_size)
			     __field(u32, data_offset)
			     __field(u32, flags)
			     __field(u16, x)
			     __field(u16, y)
			     __field(u16, first_tile)
			     __field(u8, type)
			     __field(s8, qp)),
	    TP_fast_assign(__entry->bit_size = slice->bit_size;
			   __entry->data_offset = slice->data_byte_offset;
			   __entry->flags = slice->flags;
			   __entry->x = slice->rect.x;
			   __entry->y = slice->rect.y;
			   __entry->first_tile = slice->first_tile;
			   __entry->type = slice->sh_slice_type;
			   __entry->qp = slice->slice_qp_y;),
	    TP_printk("%s x=%u y=%u first_tile=%u bit_size=%u data_offset=%u qp=%d flags=%#x",
		      __print_symbolic(__entry->type, { SLVPU_VVC_SLICE_TYPE_B, "B" },
				       { SLVPU_VVC_SLICE_TYPE_P, "P" },
				       { SLVPU_VVC_SLICE_TYPE_I, "I" }),
		      __entry->x, __entry->y, __entry->first_tile, __entry->bit_size,
		      __entry->data_offset, __entry->qp, __entry->flags)
);

TRACE_EVENT(slvpu_refusal,
	    TP_PROTO(unsigned int session, u64 timestamp, const char *why),
	    TP_ARGS(session, timestamp, why),
	    TP_STRUCT__entry(__field(unsigned int, session)
			     __field(u64, timestamp)
			     __string(why, why)),
	    TP_fast_assign(__entry->session = session;
			   __entry->timestamp = timestamp;
			   __assign_str(why);),
	    TP_printk("session=%u timestamp=%llu %s", __entry->session, __entry->timestamp,
		      __get_str(why))
);

TRACE_EVENT(slvpu_command,
	    TP_PROTO(const struct slvpu_accel_command *command),
	    TP_ARGS(command),
	    TP_STRUCT__entry(__field(u32, tag)
			     __field(u32, bytes)
			     __field(u16, session)
			     __field(u16, opcode)
			     __field(u8, slot)
			     __array(u8, refs, SLVPU_ACCEL_REFS)
			     __array(char, format, 4)),
	    TP_fast_assign(__entry->tag = le32_to_cpu(command->tag);
			   __entry->bytes = le32_to_cpu(command->slices.bitstream_size);
			   __entry->session = le16_to_cpu(command->session);
			   __entry->opcode = le16_to_cpu(command->opcode);
			   __entry->slot = command->picture.slot;
			   memcpy(__entry->refs, command->picture.refs, SLVPU_ACCEL_REFS);
			   memcpy(__entry->format, &command->picture.format, 4);),
	    TP_printk("session=%u tag=%u %s bytes=%u slot=%u refs=%s format=%.4s",
		      __entry->session, __entry->tag,
		      __print_symbolic(__entry->opcode, { SLVPU_ACCEL_GATHER, "gather" },
				       { SLVPU_ACCEL_DECODE, "decode" },
				       { SLVPU_ACCEL_CLOSE, "close" }),
		      __entry->bytes, __entry->slot, __print_hex(__entry->refs, SLVPU_ACCEL_REFS),
		      __entry->format)
);

TRACE_EVENT(slvpu_completion,
	    TP_PROTO(const struct slvpu_accel_completion *completion),
	    TP_ARGS(completion),
	    TP_STRUCT__entry(__field(u32, tag)
			     __field(u32, status)
			     __string(reason, completion->reason)),
	    TP_fast_assign(__entry->tag = le32_to_cpu(completion->tag);
			   __entry->status = le32_to_cpu(completion->status);
			   __assign_str(reason);),
	    TP_printk("tag=%u status=%u %s", __entry->tag, __entry->status, __get_str(reason))
);

TRACE_EVENT(slvpu_picture,
	    TP_PROTO(unsigned int session, const struct vb2_v4l2_buffer *dst, bool failed),
	    TP_ARGS(session, dst, failed),
	    TP_STRUCT__entry(__field(unsigned int, session)
			     __field(u32, index)
			     __field(u64, timestamp)
			     __field(bool, failed)),
	    TP_fast_assign(__entry->session = session;
			   __entry->index = dst->vb2_buf.index;
			   __entry->timestamp = dst->vb2_buf.timestamp;
			   __entry->failed = failed;),
	    TP_printk("session=%u index=%u timestamp=%llu failed=%d",
		      __entry->session, __entry->index, __entry->timestamp, __entry->failed)
);

/* clang-format on */

#endif

#undef TRACE_INCLUDE_PATH
#define TRACE_INCLUDE_PATH driver
#define TRACE_INCLUDE_FILE trace
#include <trace/define_trace.h>
