/** Who feeds a leak, which leak causes which, and the limit that it reaches first. Both growth tests use it. */
@NullMarked
@API(status = API.Status.INTERNAL)
package dev.binderwatch.detect.blame;

import org.apiguardian.api.API;
import org.jspecify.annotations.NullMarked;
