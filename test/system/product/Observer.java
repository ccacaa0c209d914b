package app;

import clojure.java.api.Clojure;
import com.typesafe.config.ConfigFactory;
import java.util.*;
import org.springframework.core.io.support.PropertiesLoaderUtils;
import org.springframework.core.io.support.SpringFactoriesLoader;

/** Prints what real libraries find on the classpath, a line for each. */
public class Observer {
  public static void main(String[] arguments) throws Exception {
    var loader = Observer.class.getClassLoader();
    show("services", ServiceLoader.load(Runnable.class).stream().map(one -> one.type().getName()).toList());
    show("factories", SpringFactoriesLoader.loadFactoryNames(Runnable.class, loader));
    show("other factories", SpringFactoriesLoader.loadFactoryNames(List.class, loader));
    show("handlers", new TreeMap<>(PropertiesLoaderUtils.loadAllProperties("META-INF/spring.handlers", loader)));
    show("config", ConfigFactory.load().getConfig("demo").root().render(com.typesafe.config.ConfigRenderOptions.concise()));
    show("readers", Clojure.var("clojure.core", "load-string").invoke("[#one/a 1 #two/b 1 #two/c 1 #three/d 1]"));
    for (var name : List.of("app.Observer", "one.Task", "two.Task", "org.springframework.core.SpringVersion")) {
      var found = Class.forName(name).getPackage();
      show(name, found.getImplementationTitle() + " " + found.getImplementationVersion());
    }
    show("build", new java.util.jar.Manifest(loader.getResourceAsStream("META-INF/MANIFEST.MF")).getMainAttributes().getValue("Build-Id"));
    for (var name : List.of("shared.txt", "versioned.txt", "inactive.txt"))
      show(name, new String(loader.getResourceAsStream(name).readAllBytes()));
  }

  static void show(String name, Object value) {
    System.out.println(name + ": " + value);
  }
}
