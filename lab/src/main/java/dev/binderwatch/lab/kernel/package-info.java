/** A real binder driver: Debian's kernel under QEMU, with Android's shell and tools. */
@NullMarked
package dev.binderwatch.lab.kernel;

import org.jspecify.annotations.NullMarked;
