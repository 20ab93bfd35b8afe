/**
 * Workers as separate processes: {@link org.gatewarp.net.TcpWorkers} and {@link
 * org.gatewarp.net.WorkerService}.
 */
@NullMarked
package org.gatewarp.net;

import org.jspecify.annotations.NullMarked;
