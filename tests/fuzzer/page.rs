//! The HTML page.

use std::process::{Command, Stdio};

use serde_json::json;

use crate::browser::Browser;
use crate::bugs::find_two;
use crate::sandbox::*;

#[test]
#[ignore = "needs Chromium; .ci/run runs it"]
fn in_a_browser_the_page_sorts_filters_and_links_and_loads_nothing_else() {
    let sandbox = Sandbox::with(SAT_A, SAT_B);
    find_two(&sandbox, "'odd #?\" name'", 1);
    sandbox.write("pages/empty", "");
    sandbox.run(&format!("bugs recheck ./solver {Z3} 'odd #?\" name'")).exits(0);
    sandbox.run("bugs report 'odd #?\" name' -o pages/page.html").exits(0);
    let mut browser = Browser::start(&sandbox.path("profile"));
    browser.open(&sandbox.path("pages/page.html"));

    let visible = "[...document.querySelectorAll('#findings tbody tr, article')].filter(it => it.checkVisibility())
        .map(it => it.innerText.match(/crash|wrong-unsat/)[0]).join(' ')";
    assert_eq!(browser.evaluate(visible), "wrong-unsat crash wrong-unsat crash");
    browser.evaluate("[...document.querySelectorAll('th button')].find(it => it.innerText == 'Kind').click()");
    assert_eq!(browser.evaluate(visible), "crash wrong-unsat crash wrong-unsat");
    browser.type_into("#words", "<script>ALERT(1)");
    assert_eq!(browser.evaluate(visible), "crash crash");
    browser.type_into("#words", " ");
    browser.evaluate("kind.value = 'wrong-unsat'; kind.dispatchEvent(new Event('change', {bubbles: true}))");
    assert_eq!(browser.evaluate(visible), "wrong-unsat wrong-unsat");

    let beside = "[...document.querySelectorAll('#finding-1 .beside pre')]";
    assert_eq!(browser.evaluate(&format!("{beside}.map(it => it.innerText)")), json!(["unsat", "sat"]));
    assert_eq!(browser.evaluate(&format!("new Set({beside}.map(it => it.offsetTop)).size")), 1);
    assert!(
        browser.evaluate("document.querySelector('#finding-1 dl').innerText").as_str().unwrap().contains("fixed in")
    );
    assert_eq!(browser.evaluate("document.scripts.length"), 1);

    let links =
        browser.evaluate("[...document.querySelectorAll('.files a')].map(it => decodeURIComponent(it.pathname))");
    let links: Vec<String> = serde_json::from_value(links).unwrap();
    assert!(links.len() >= 8 && links.iter().all(|path| sandbox.path(path).exists()), "{links:?}");
    let count = |method: &str| browser.events.iter().filter(|event| event["method"] == method).count();
    let counts = ["Network.requestWillBeSent", "Runtime.exceptionThrown", "Log.entryAdded"].map(count);
    assert_eq!(counts, [1, 0, 0], "{:#?}", browser.events);
}

#[test]
fn a_page_that_cannot_be_written_is_status_5_and_leaves_no_draft() {
    let sandbox = Sandbox::new();
    sandbox.run(&format!("bugs merge '{}'", project("tests/fuzzer/format-1").display())).exits(0);
    let files = || std::fs::read_dir(sandbox.path("bugs")).unwrap().count();
    let (before, mut limited) = (files(), Command::new("sh"));
    limited.args(["-c", "ulimit -f 1; exec \"$0\" bugs report", env!("CARGO_BIN_EXE_yinyang")]);
    finish(limited.current_dir(sandbox.path("")).stdout(Stdio::piped()).stderr(Stdio::piped()).spawn().unwrap())
        .exits(5);
    assert_eq!(files(), before);

    // A record of the first release has the solver's output only in its report.
    sandbox.run("bugs report").exits(0);
    assert!(sandbox.read("bugs/report.html").contains("<pre class=\"output\">sat</pre>"));
}
