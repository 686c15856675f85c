package dev.gatehouse.api;

import java.lang.reflect.Executable;
import java.lang.reflect.Field;
import java.lang.reflect.Member;
import java.lang.reflect.Method;
import java.lang.reflect.Modifier;
import java.lang.reflect.Type;
import java.lang.reflect.TypeVariable;
import java.util.ArrayList;
import java.util.Arrays;
import java.util.Collection;
import java.util.List;
import java.util.Set;
import java.util.SortedSet;
import java.util.TreeSet;
import java.util.stream.Collectors;
import java.util.stream.Stream;

/**
 * An API as lines, each of which starts with a type's name. A line is a promise to plugins, which
 * must stay, or with {@link #DEMANDS} a duty of theirs, of which a known type may gain none.
 */
final class Signatures {
  private static final String DEMANDS = " demands ";

  private Signatures() {}

  static SortedSet<String> of(Collection<Class<?>> types) throws IllegalAccessException {
    SortedSet<String> lines = new TreeSet<>();
    for (Class<?> type : types) {
      if (isVisible(type)) {
        for (String fact : facts(type)) {
          lines.add(shortened(type.getName() + fact));
        }
      }
    }
    return lines;
  }

  /** What would break a plugin that was written for {@code before}. */
  static List<String> breaks(Set<String> before, Set<String> now) {
    Set<String> known = before.stream().map(Signatures::typeOf).collect(Collectors.toSet());
    return Stream.concat(
            before.stream()
                .filter(line -> !now.contains(line) && !line.contains(DEMANDS))
                .map(line -> "gone: " + line),
            now.stream()
                .filter(line -> !before.contains(line) && line.contains(DEMANDS))
                .filter(line -> known.contains(typeOf(line)))
                .map(line -> "new: " + line))
        .sorted()
        .toList();
  }

  private static String typeOf(String line) {
    return line.split(" ", 2)[0];
  }

  private static boolean isVisible(Class<?> type) {
    return type == null
        || (Modifier.isPublic(type.getModifiers()) && isVisible(type.getEnclosingClass()));
  }

  private static List<String> facts(Class<?> type) throws IllegalAccessException {
    List<String> facts = new ArrayList<>();
    facts.add(
        (type.isInterface() ? " is an interface" : " is a class")
            + variables(type.getTypeParameters()));
    supertypes(type).forEach(parent -> facts.add(" extends " + parent.getTypeName()));
    boolean open =
        !Modifier.isFinal(type.getModifiers())
            && !type.isSealed()
            && !type.isAnnotationPresent(ServerImplemented.class);
    if (open) {
      facts.add(" is open to plugins");
    }
    for (Field field : type.getFields()) {
      // The compiler copies a constant into the plugin, so its value is a promise too.
      boolean constant =
          isStatic(field) && (field.getType().isPrimitive() || field.getType() == String.class);
      facts.add(
          " has "
              + name(field)
              + ": "
              + field.getGenericType().getTypeName()
              + (constant ? " = " + field.get(null) : ""));
    }
    Stream.of(type.getConstructors()).forEach(each -> facts.add(" has new" + parameters(each)));
    for (Method method : type.getMethods()) {
      if (method.isSynthetic() || isOfEveryObject(method)) {
        continue;
      }
      String signature =
          name(method) + parameters(method) + ": " + method.getGenericReturnType().getTypeName();
      if (!method.getDeclaringClass().getName().startsWith("java.")) {
        facts.add(" has " + signature);
      }
      if (open && Modifier.isAbstract(method.getModifiers()) && method.getDefaultValue() == null) {
        facts.add(DEMANDS + signature);
      }
    }
    return facts;
  }

  private static Stream<Type> supertypes(Class<?> type) {
    Stream<Type> direct =
        Stream.concat(
                Stream.ofNullable(type.getGenericSuperclass()),
                Stream.of(type.getGenericInterfaces()))
            .filter(parent -> parent != Object.class);
    Stream<Class<?>> parents =
        Stream.concat(Stream.ofNullable(type.getSuperclass()), Stream.of(type.getInterfaces()));
    return Stream.concat(
        direct,
        parents
            .filter(parent -> !parent.getName().startsWith("java."))
            .flatMap(Signatures::supertypes));
  }

  private static boolean isOfEveryObject(Method method) {
    return Stream.of(Object.class.getMethods())
        .anyMatch(
            each ->
                each.getName().equals(method.getName())
                    && Arrays.equals(each.getParameterTypes(), method.getParameterTypes()));
  }

  private static boolean isStatic(Member member) {
    return Modifier.isStatic(member.getModifiers());
  }

  private static String name(Member member) {
    return (isStatic(member) ? "static " : "") + member.getName();
  }

  private static String parameters(Executable code) {
    Type[] thrown = code.getGenericExceptionTypes();
    return variables(code.getTypeParameters())
        + "("
        + names(code.getGenericParameterTypes())
        + (code.isVarArgs() ? "...)" : ")")
        + (thrown.length == 0 ? "" : " throws " + names(thrown));
  }

  private static String variables(TypeVariable<?>[] variables) {
    return variables.length == 0
        ? ""
        : Stream.of(variables)
            .map(each -> each.getName() + " extends " + names(each.getBounds()))
            .collect(Collectors.joining(", ", "<", ">"));
  }

  private static String names(Type[] types) {
    return Stream.of(types).map(Type::getTypeName).collect(Collectors.joining(", "));
  }

  private static String shortened(String line) {
    return line.replace("dev.gatehouse.api.", "").replaceAll("java\\.(lang|util)\\.(?=[A-Z])", "");
  }
}
