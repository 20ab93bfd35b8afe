/** The models of the papers behind Gatewarp. */
@NullMarked
package org.gatewarp.study.models;

import org.jspecify.annotations.NullMarked;
