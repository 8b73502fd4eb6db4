#pragma once

/// Marks what the core library exports. Everything else, in the core and in plugins, is hidden.
#define AFFRAY_API __attribute__((visibility("default")))
