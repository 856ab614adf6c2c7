/** Reads a configuration file into settings, or says where and why it is wrong. */
@NullMarked
package org.pathseal.daemon.config;

import org.jspecify.annotations.NullMarked;
