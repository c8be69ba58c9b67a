// SPDX-License-Identifier: MIT
/* Profiles and configurations. */
#include <string.h>
#include <va/va_drmcommon.h>

#include "uapi/slvpu-hevc-rules.h"
#include "userspace/va/driver.h"

/* A pixel format each, and the four limits and the memory types. */
#define MAX_SURFACE_ATTRIBUTES (SURFACE_FORMATS + 5)

struct config {
	struct object object;
	VAProfile profile;
};

/* The kinds of surface that a profile's streams need, or 0 if the decoder lacks the profile. */
static uint32_t rt_formats_of(const struct driver *d, VAProfile profile)
{
	if (profile == VAProfileHEVCMain10 && (d->rt_formats & VA_RT_FORMAT_YUV420_10))
		return d->rt_formats;
	return profile == VAProfileHEVCMain ? d->rt_formats & VA_RT_FORMAT_YUV420 : 0;
}

static VAStatus query_profiles(VADriverContextP va, VAProfile *list, int *count)
{
	static const VAProfile profiles[] = { VAProfileHEVCMain, VAProfileHEVCMain10 };

	*count = 0;
	for (size_t i = 0; i < ARRAY_SIZE(profiles); i++)
		if (rt_formats_of(va->pDriverData, profiles[i]))
			list[(*count)++] = profiles[i];
	return VA_STATUS_SUCCESS;
}

static VAStatus check_profile(const struct driver *d, VAProfile profile, VAEntrypoint entrypoint)
{
	if (!rt_formats_of(d, profile))
		return VA_STATUS_ERROR_UNSUPPORTED_PROFILE;
	return entrypoint == VAEntrypointVLD ? VA_STATUS_SUCCESS :
					       VA_STATUS_ERROR_UNSUPPORTED_ENTRYPOINT;
}

static VAStatus query_entrypoints(VADriverContextP va, VAProfile profile, VAEntrypoint *list,
				  int *count)
{
	VAStatus status = check_profile(va->pDriverData, profile, VAEntrypointVLD);

	list[0] = VAEntrypointVLD;
	*count = !status;
	return status;
}

static uint32_t attribute_value(const struct driver *d, VAProfile profile, VAConfigAttribType type)
{
	switch (type) {
	case VAConfigAttribRTFormat:
		return rt_formats_of(d, profile);
	case VAConfigAttribDecSliceMode:
		return VA_DEC_SLICE_MODE_NORMAL;
	case VAConfigAttribMaxPictureWidth:
		return d->max_width;
	case VAConfigAttribMaxPictureHeight:
		return d->max_height;
	default:
		return VA_ATTRIB_NOT_SUPPORTED;
	}
}

static VAStatus get_attributes(VADriverContextP va, VAProfile profile, VAEntrypoint entrypoint,
			       VAConfigAttrib *list, int count)
{
	VAStatus status = check_profile(va->pDriverData, profile, entrypoint);

	for (int i = 0; !status && i < count; i++)
		list[i].value = attribute_value(va->pDriverData, profile, list[i].type);
	return status;
}

static VAStatus create_config(VADriverContextP va, VAProfile profile, VAEntrypoint entrypoint,
			      VAConfigAttrib *list, int count, VAConfigID *id)
{
	struct driver *d LOCKED = driver_enter(va);
	VAStatus status = check_profile(d, profile, entrypoint);
	struct config *config;

	if (status)
		return status;
	for (int i = 0; i < count; i++) {
		bool offered = list[i].value & attribute_value(d, profile, list[i].type);

		if (list[i].type == VAConfigAttribRTFormat && !offered)
			return VA_STATUS_ERROR_UNSUPPORTED_RT_FORMAT;
		if (list[i].type == VAConfigAttribDecSliceMode && !offered)
			return VA_STATUS_ERROR_ATTR_NOT_SUPPORTED;
	}
	config = object_create(d, OBJECT_CONFIG, sizeof(*config));
	if (!config)
		return VA_STATUS_ERROR_ALLOCATION_FAILED;
	config->profile = profile;
	*id = config->object.id;
	return VA_STATUS_SUCCESS;
}

static VAStatus destroy_config(VADriverContextP va, VAConfigID id)
{
	struct driver *d LOCKED = driver_enter(va);

	return object_destroy(d, OBJECT_CONFIG, id) ? VA_STATUS_SUCCESS :
						      VA_STATUS_ERROR_INVALID_CONFIG;
}

static VAStatus query_config(VADriverContextP va, VAConfigID id, VAProfile *profile,
			     VAEntrypoint *entrypoint, VAConfigAttrib *list, int *count)
{
	struct driver *d LOCKED = driver_enter(va);
	const struct config *config = object_find(d, OBJECT_CONFIG, id);

	if (!config)
		return VA_STATUS_ERROR_INVALID_CONFIG;
	*profile = config->profile;
	*entrypoint = VAEntrypointVLD;
	list[0] = (VAConfigAttrib){ VAConfigAttribRTFormat, rt_formats_of(d, config->profile) };
	*count = 1;
	return VA_STATUS_SUCCESS;
}

static VASurfaceAttrib surface_attribute(VASurfaceAttribType type, uint32_t flags, int32_t value)
{
	return (VASurfaceAttrib){ type,
				  VA_SURFACE_ATTRIB_GETTABLE | flags,
				  { VAGenericValueTypeInteger, { .i = value } } };
}

static VAStatus query_surface_attributes(VADriverContextP va, VAConfigID id, VASurfaceAttrib *list,
					 unsigned int *count)
{
	struct driver *d LOCKED = driver_enter(va);
	const struct config *config = object_find(d, OBJECT_CONFIG, id);
	VASurfaceAttrib all[MAX_SURFACE_ATTRIBUTES], *next = all;
	unsigned int room = *count;

	if (!config)
		return VA_STATUS_ERROR_INVALID_CONFIG;
	for (int f = 0; f < SURFACE_FORMATS; f++)
		if (rt_formats_of(d, config->profile) & surface_formats[f].rt_format)
			*next++ = surface_attribute(VASurfaceAttribPixelFormat,
						    VA_SURFACE_ATTRIB_SETTABLE,
						    surface_formats[f].image.fourcc);
	*next++ = surface_attribute(VASurfaceAttribMinWidth, 0, SLVPU_HEVC_MIN_SIZE);
	*next++ = surface_attribute(VASurfaceAttribMinHeight, 0, SLVPU_HEVC_MIN_SIZE);
	*next++ = surface_attribute(VASurfaceAttribMaxWidth, 0, d->max_width);
	*next++ = surface_attribute(VASurfaceAttribMaxHeight, 0, d->max_height);
	*next++ = surface_attribute(VASurfaceAttribMemoryType, VA_SURFACE_ATTRIB_SETTABLE,
				    VA_SURFACE_ATTRIB_MEM_TYPE_VA |
					    VA_SURFACE_ATTRIB_MEM_TYPE_DRM_PRIME_2);
	*count = next - all;
	if (list && room < *count)
		return VA_STATUS_ERROR_MAX_NUM_EXCEEDED;
	if (list)
		memcpy(list, all, *count * sizeof(*all));
	return VA_STATUS_SUCCESS;
}

void configs_install(struct VADriverVTable *table)
{
	table->vaQueryConfigProfiles = query_profiles;
	table->vaQueryConfigEntrypoints = query_entrypoints;
	table->vaGetConfigAttributes = get_attributes;
	table->vaCreateConfig = create_config;
	table->vaDestroyConfig = destroy_config;
	table->vaQueryConfigAttributes = query_config;
	table->vaQuerySurfaceAttributes = query_surface_attributes;
}
