// Types in internal packages may move or go, and so may the members that name them: no user's program can.
import japicmp.model.JApiChangeStatus
import japicmp.model.JApiCompatibilityChangeType

def isInternal = { name -> name != null && name.contains('.internal.') }

jApiClasses.each { type ->
  [type.methods, type.constructors].each { members ->
    members.removeIf { member -> member.parameters.any { isInternal(it.type) } }
  }
  type.methods.removeIf { method ->
    isInternal(method.returnType.oldReturnType) || method.returnType.oldGenericTypes.any { isInternal(it.type) }
  }
  // A released superclass answers for its own methods.
  if (type.superclass.superclassOld ==~ /org\.gatewarp\..*/ && !isInternal(type.superclass.superclassOld)) {
    type.compatibilityChanges.removeIf { it.type == JApiCompatibilityChangeType.METHOD_REMOVED_IN_SUPERCLASS }
  }
  type.fields.removeIf { isInternal(it.type.oldValue) }
  if (type.interfaces.removeIf { isInternal(it.fullyQualifiedName) }
      && type.interfaces.every { it.changeStatus != JApiChangeStatus.REMOVED }) {
    type.compatibilityChanges.removeIf { it.type == JApiCompatibilityChangeType.INTERFACE_REMOVED }
  }
}
return jApiClasses
