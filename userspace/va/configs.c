// SPDX-License-Identifier: MIT
/* Profiles and configurations. */
#include <string.h>
#include <va/va_drmcommon.h>

#include "userspace/va/driver.h"

/* A pixel format each, and the four limits and the memory types. */
#define MAX_SURFACE_ATTRIBUTES (SURFACE_FORMATS + 5)

/* Fills in all but the object. */
static VAStatus find_config(const struct driver *d, VAProfile profile, VAEntrypoint entrypoint,
			    struct config *config)
{
	for (int i = 0; i < VA_CODECS; i++) {
		for (size_t n = 0; n < va_codecs[i]->profile_count; n++) {
			const struct va_profile *p = &va_codecs[i]->profiles[n];

			if (p->id != profile || !(d->codec_formats[i] & p->needed))
				continue;
			config->profile = profile;
			config->codec = va_codecs[i];
			config->rt_formats = d->codec_formats[i] & p->rt_formats;
			return entrypoint == VAEntrypointVLD ?
				       VA_STATUS_SUCCESS :
				       VA_STATUS_ERROR_UNSUPPORTED_ENTRYPOINT;
		}
	}
	return VA_STATUS_ERROR_UNSUPPORTED_PROFILE;
}

static VAStatus query_profiles(VADriverContextP va, VAProfile *list, int *count)
{
	const struct driver *d = va->pDriverData;

	*count = 0;
	for (int i = 0; i < VA_CODECS; i++)
		for (size_t n = 0; n < va_codecs[i]->profile_count; n++)
			if (d->codec_formats[i] & va_codecs[i]->profiles[n].needed)
				list[(*count)++] = va_codecs[i]->profiles[n].id;
	return VA_STATUS_SUCCESS;
}

static VAStatus query_entrypoints(VADriverContextP va, VAProfile profile, VAEntrypoint *list,
				  int *count)
{
	struct config config;
	VAStatus status = find_config(va->pDriverData, profile, VAEntrypointVLD, &config);

	list[0] = VAEntrypointVLD;
	*count = !status;
	return status;
}

static uint32_t attribute_value(const struct driver *d, const struct config *config,
				VAConfigAttribType type)
{
	switch (type) {
	case VAConfigAttribRTFormat:
		return config->rt_formats;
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
	struct config config;
	VAStatus status = find_config(va->pDriverData, profile, entrypoint, &config);

	for (int i = 0; !status && i < count; i++)
		list[i].value = attribute_value(va->pDriverData, &config, list[i].type);
	return status;
}

static VAStatus create_config(VADriverContextP va, VAProfile profile, VAEntrypoint entrypoint,
			      VAConfigAttrib *list, int count, VAConfigID *id)
{
	struct driver *d LOCKED = driver_enter(va);
	struct config found, *config;
	VAStatus status = find_config(d, profile, entrypoint, &found);

	if (status)
		return status;
	for (int i = 0; i < count; i++) {
		bool offered = list[i].value & attribute_value(d, &found, list[i].type);

		if (list[i].type == VAConfigAttribRTFormat && !offered)
			return VA_STATUS_ERROR_UNSUPPORTED_RT_FORMAT;
		if (list[i].type == VAConfigAttribDecSliceMode && !offered)
			return VA_STATUS_ERROR_ATTR_NOT_SUPPORTED;
	}
	config = object_create(d, OBJECT_CONFIG, sizeof(*config));
	if (!config)
		return VA_STATUS_ERROR_ALLOCATION_FAILED;
	found.object = config->object;
	*config = found;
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
	list[0] = (VAConfigAttrib){ VAConfigAttribRTFormat, config->rt_formats };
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
		if (config->rt_formats & surface_formats[f].rt_format)
			*next++ = surface_attribute(VASurfaceAttribPixelFormat,
						    VA_SURFACE_ATTRIB_SETTABLE,
						    surface_formats[f].image.fourcc);
	*next++ = surface_attribute(VASurfaceAttribMinWidth, 0, config->codec->min_size);
	*next++ = surface_attribute(VASurfaceAttribMinHeight, 0, config->codec->min_size);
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
