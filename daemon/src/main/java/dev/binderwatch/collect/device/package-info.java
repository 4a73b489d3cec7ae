/** What one visit knows of a device: its abilities, its boot, its processes and its packages. */
@NullMarked
@API(status = API.Status.INTERNAL)
package dev.binderwatch.collect.device;

import org.apiguardian.api.API;
import org.jspecify.annotations.NullMarked;
