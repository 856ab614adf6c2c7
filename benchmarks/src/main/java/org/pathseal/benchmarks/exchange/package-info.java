/** A route server under the load of an exchange. The generator shares no code with Pathseal, and knows a server only by its sockets. */
@NullMarked
package org.pathseal.benchmarks.exchange;

import org.jspecify.annotations.NullMarked;
