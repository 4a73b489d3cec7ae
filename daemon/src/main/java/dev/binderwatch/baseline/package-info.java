/** What good runs did, and how another run differs from them. docs/reference/baselines.md explains their use. */
@NullMarked
@API(status = API.Status.INTERNAL)
package dev.binderwatch.baseline;

import org.apiguardian.api.API;
import org.jspecify.annotations.NullMarked;
