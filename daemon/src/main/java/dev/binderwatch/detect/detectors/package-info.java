/** Step 2: each detector claims the leaks of one kind that a poll shows. */
@NullMarked
@API(status = API.Status.INTERNAL)
package dev.binderwatch.detect.detectors;

import org.apiguardian.api.API;
import org.jspecify.annotations.NullMarked;
