package org.gatewarp.verify;

import java.io.IOException;
import java.io.Writer;
import java.util.List;
import java.util.Locale;
import javax.xml.stream.XMLOutputFactory;
import javax.xml.stream.XMLStreamException;
import javax.xml.stream.XMLStreamWriter;

/** Writes a regression's verdicts as JUnit XML. */
public final class JunitReport {
  private JunitReport() {}

  public static void write(
      String suite, List<Regression.Verdict> verdicts, double seconds, Writer out)
      throws IOException {
    try {
      XMLStreamWriter xml = XMLOutputFactory.newFactory().createXMLStreamWriter(out);
      xml.writeStartDocument("UTF-8", "1.0");
      xml.writeStartElement("testsuite");
      xml.writeAttribute("name", legal(suite));
      xml.writeAttribute("tests", Integer.toString(verdicts.size()));
      xml.writeAttribute("failures", count(verdicts, Regression.Status.FAIL));
      xml.writeAttribute("errors", count(verdicts, Regression.Status.ERROR));
      xml.writeAttribute("skipped", count(verdicts, Regression.Status.UNCHECKED));
      xml.writeAttribute("time", String.format(Locale.ROOT, "%.3f", seconds));
      for (Regression.Verdict verdict : verdicts) {
        xml.writeCharacters("\n  ");
        xml.writeStartElement("testcase");
        xml.writeAttribute("classname", legal(suite));
        xml.writeAttribute("name", legal(verdict.name()));
        if (verdict.status() != Regression.Status.PASS) {
          boolean unchecked = verdict.status() == Regression.Status.UNCHECKED;
          xml.writeStartElement(
              unchecked
                  ? "skipped"
                  : verdict.status() == Regression.Status.FAIL ? "failure" : "error");
          xml.writeAttribute(
              "message", unchecked ? "no expected outputs" : legal(verdict.problems().get(0)));
          xml.writeCharacters(legal(String.join("\n", verdict.problems())));
          xml.writeEndElement();
        }
        xml.writeEndElement();
      }
      xml.writeCharacters("\n");
      xml.writeEndDocument();
      xml.flush();
    } catch (XMLStreamException e) {
      throw new IOException(e);
    }
  }

  private static String count(List<Regression.Verdict> verdicts, Regression.Status status) {
    return Long.toString(verdicts.stream().filter(verdict -> verdict.status() == status).count());
  }

  /** XML has no way to write most control characters, even escaped. */
  private static String legal(String text) {
    return text.replaceAll("[\\p{Cc}\\p{Cs}\\uFFFE\\uFFFF&&[^\\n]]", " ");
  }
}
