/* SPDX-License-Identifier: MIT */
/* Shorthand for building JSON with json-c. Each value is added to its parent as it is made. */
#ifndef USERSPACE_CLI_OUTPUT_JSON_H
#define USERSPACE_CLI_OUTPUT_JSON_H

#include <json-c/json.h>
#include <stdbool.h>

/* @key is NULL for an element of an array. Returns @value. */
static inline json_object *put(json_object *parent, const char *key, json_object *value)
{
	if (key)
		json_object_object_add(parent, key, value);
	else
		json_object_array_add(parent, value);
	return value;
}

static inline json_object *put_object(json_object *parent, const char *key)
{
	return put(parent, key, json_object_new_object());
}

static inline json_object *put_array(json_object *parent, const char *key)
{
	return put(parent, key, json_object_new_array());
}

static inline void put_int(json_object *parent, const char *key, int64_t value)
{
	put(parent, key, json_object_new_int64(value));
}

static inline void put_bool(json_object *parent, const char *key, bool value)
{
	put(parent, key, json_object_new_boolean(value));
}

/* NULL becomes null. */
static inline void put_string(json_object *parent, const char *key, const char *value)
{
	put(parent, key, value ? json_object_new_string(value) : NULL);
}

#endif
