package org.gatewarp.verify.signoff.internal;

import java.io.IOException;
import java.nio.file.Path;
import java.util.ArrayList;
import java.util.List;
import java.util.function.Predicate;
import javax.xml.parsers.DocumentBuilder;
import javax.xml.parsers.DocumentBuilderFactory;
import javax.xml.parsers.ParserConfigurationException;
import org.gatewarp.netlist.diagnostic.Causes;
import org.gatewarp.netlist.diagnostic.InputException;
import org.w3c.dom.Element;
import org.w3c.dom.NodeList;
import org.xml.sax.SAXException;
import org.xml.sax.helpers.DefaultHandler;

/**
 * One of the tests that a simulation runs after each other.
 *
 * @param end the tick at which it is over
 * @param hasPassed whether its own testbench says so
 */
public record TestCase(String name, long end, boolean hasPassed) {
  /** Returns a whole simulation as one test. */
  public static List<TestCase> whole(String name) {
    return List.of(new TestCase(name, Long.MAX_VALUE, true));
  }

  /** Returns those that cocotb has run, from its {@code results.xml}. Its status does not tell. */
  public static List<TestCase> ofCocotb(Path results) {
    List<TestCase> tests = new ArrayList<>();
    try {
      DocumentBuilderFactory factory = DocumentBuilderFactory.newInstance();
      factory.setFeature("http://apache.org/xml/features/disallow-doctype-decl", true);
      DocumentBuilder parser = factory.newDocumentBuilder();
      parser.setErrorHandler(new DefaultHandler());
      NodeList cases = parser.parse(results.toFile()).getElementsByTagName("testcase");
      double nanoseconds = 0;
      for (int i = 0; i < cases.getLength(); i++) {
        Element test = (Element) cases.item(i);
        Predicate<String> has = tag -> test.getElementsByTagName(tag).getLength() > 0;
        nanoseconds += Double.parseDouble("0" + test.getAttribute("sim_time_ns"));
        if (!has.test("skipped")) {
          tests.add(
              new TestCase(
                  test.getAttribute("classname") + "." + test.getAttribute("name"),
                  Math.round(nanoseconds * 1000),
                  !has.test("failure") && !has.test("error")));
        }
      }
    } catch (IOException | SAXException | ParserConfigurationException | NumberFormatException e) {
      throw new InputException("cannot read cocotb's results, " + results + ": " + Causes.of(e));
    }
    return tests;
  }
}
