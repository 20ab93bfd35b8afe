package org.gatewarp.netlist;

import java.util.List;
import org.eclipse.collections.impl.map.mutable.primitive.ObjectIntHashMap;

/** Each net's own name, and the net of every name that any has. */
record NetNames(List<String> own, ObjectIntHashMap<String> numbers) {}
