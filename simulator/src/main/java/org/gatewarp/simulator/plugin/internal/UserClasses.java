package org.gatewarp.simulator.plugin.internal;

import java.lang.reflect.InvocationTargetException;
import java.util.Map;
import java.util.Objects;
import org.gatewarp.netlist.diagnostic.Diagnostic;
import org.gatewarp.netlist.diagnostic.InputException;

/**
 * Finds users' classes by name, through the thread's context class loader. Only names cross a
 * network, so each process loads from its own class path.
 */
public final class UserClasses {
  private UserClasses() {}

  /** Returns a class of some kind. No other is ever initialised on a peer's word. */
  public static <T> Class<? extends T> find(String name, Class<T> kind) {
    ClassLoader loader =
        Objects.requireNonNullElse(
            Thread.currentThread().getContextClassLoader(), kind.getClassLoader());
    try {
      return Class.forName(name, false, loader).asSubclass(kind);
    } catch (ClassNotFoundException e) {
      throw new InputException(
          "there is no class "
              + Diagnostic.quote(name)
              + " on this process's class path; give it a --class-path that has it");
    } catch (ClassCastException e) {
      throw new InputException(
          name + " is not a " + kind.getSimpleName() + ": it must implement " + kind.getName());
    } catch (LinkageError e) {
      throw new InputException("cannot load " + name + ": " + e);
    }
  }

  /** Makes one, by its public constructor that takes a map of parameters. */
  public static <T> T make(String name, Class<T> kind, Map<String, String> parameters) {
    try {
      return find(name, kind).getConstructor(Map.class).newInstance(parameters);
    } catch (InvocationTargetException e) {
      throw e.getCause() instanceof InputException bad
          ? bad
          : new InputException(
              name + " refused the parameters " + parameters + ": " + e.getCause());
    } catch (ReflectiveOperationException | LinkageError e) {
      throw new InputException(
          name
              + " must be a public class with a public constructor from a Map<String, String>: "
              + e);
    }
  }
}
