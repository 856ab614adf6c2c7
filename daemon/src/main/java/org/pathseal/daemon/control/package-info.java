/** The control socket. A client sends one line of JSON and reads lines back: each with an item, the last with an end or an error. */
@NullMarked
package org.pathseal.daemon.control;

import org.jspecify.annotations.NullMarked;
