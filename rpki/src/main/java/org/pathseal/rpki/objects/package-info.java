/** RPKI objects, each decoded and held to its profile. */
@NullMarked
package org.pathseal.rpki.objects;

import org.jspecify.annotations.NullMarked;
