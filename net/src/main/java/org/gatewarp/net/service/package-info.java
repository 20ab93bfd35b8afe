/** A worker's side of a run: its links to its peers, and its thread. */
@NullMarked
package org.gatewarp.net.service;

import org.jspecify.annotations.NullMarked;
