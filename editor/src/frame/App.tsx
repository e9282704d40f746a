import { useSignalEffect } from "@preact/signals";
import { useLayoutEffect } from "preact/hooks";

import { JournalDialog } from "../dialogs/JournalDialog";
import { focusGrid } from "../grid/cursor";
import { FormulaBar } from "../grid/FormulaBar";
import { Grid } from "../grid/Grid";
import { SidePanel } from "../panels/SidePanel";
import { file, summary } from "../state/estimate";
import { dialog, isDark, page, showsPanel } from "../state/layout";
import { Budget } from "../views/Budget";
import { Charts } from "../views/Charts";
import { Resources } from "../views/Resources";
import { Scenarios } from "../views/Scenarios";
import { Footer } from "./Footer";
import { Header } from "./Header";
import { Banner, NoticeBox } from "./Messages";
import { Parts } from "./Parts";
import { Toolbar } from "./Toolbar";

export function App() {
  useSignalEffect(() => {
    document.title = `${summary.value?.modified ? "• " : ""}${file.value?.name ?? "Estimate"} – costgraph`;
    document.documentElement.style.colorScheme = isDark.value === null ? "" : isDark.value ? "dark" : "light";
  });
  const Page = { Bill: null, Charts, Resources, Scenarios, Budget }[page.value];
  useLayoutEffect(() => void (Page ?? focusGrid()), [Page]);
  const journal = file.value?.journal;
  return (
    <>
      <Header />
      <Banner />
      <main>
        {/* The bill stays laid out under the other pages, and so keeps its place. */}
        <div class="bill" inert={Page !== null}>
          <Toolbar />
          <div class="sheet" data-region>
            <FormulaBar />
            <Grid />
            <Parts />
          </div>
          {showsPanel.value && !Page && <SidePanel />}
        </div>
        {Page && (
          <section class="page" role="tabpanel" aria-label={page.value} data-region>
            <Page />
          </section>
        )}
        <NoticeBox />
      </main>
      <Footer />
      {journal ? <JournalDialog journal={journal} /> : dialog.value}
    </>
  );
}
