/** The ways to reach a cache: TCP, TLS and SSH (RFC 8210 section 9). */
@NullMarked
package org.pathseal.rtr.transport;

import org.jspecify.annotations.NullMarked;
