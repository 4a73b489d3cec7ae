/** What is known about each counter before it is read: who holds it, its limit, its healthy load, its words and advice. */
@NullMarked
@API(status = API.Status.INTERNAL)
package dev.binderwatch.counter;

import org.apiguardian.api.API;
import org.jspecify.annotations.NullMarked;
