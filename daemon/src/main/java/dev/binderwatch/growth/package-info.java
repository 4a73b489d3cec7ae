/** Whether a counter's floor keeps rising, or only shows healthy load. docs/contributing/growth.md explains the test. */
@NullMarked
@API(status = API.Status.INTERNAL)
package dev.binderwatch.growth;

import org.apiguardian.api.API;
import org.jspecify.annotations.NullMarked;
