// Carbon beside money, and the totals of resources.
import { type Editor, expect, test } from "./editor";

const carbon = (editor: Editor, code: string) => editor.row(code).locator(".measure");

test("carbon has a column, a total, an explanation and its place among the resources", async ({ editor, page }) => {
  await editor.openCopy("examples/carbon.json");
  await expect(carbon(editor, "1.1")).toHaveText("3,240.00");
  await expect(page.locator("#measures")).toHaveText("4,190.00 kgCO2e, 31.96% uncovered");

  await editor.cell("1.1", "Amount").click();
  await page.getByLabel("Explain in").selectOption("kgCO2e");
  await expect(editor.panel.locator(".nodes li").first()).toContainText("3,240.00 kgCO2e");

  await editor.tab("Resources");
  const cement = page.getByRole("row", { name: "CEM Cement" }).getByRole("cell");
  await expect(cement).toHaveText(["Material", "3.6", "t", "540.00", "3,060.00"]);
  await page.getByLabel("Resources of").selectOption("row");
  await expect(page.getByRole("row", { name: "Total" }).getByRole("cell")).toHaveText(["1,740.00", "3,240.00"]);
});

test("the item panel sets carbon on a linked line, which keeps its price and its link", async ({ editor, page }) => {
  await editor.openCopy("examples/carbon.json");
  await editor.cell("1.1", "Amount").click();
  await editor.tab("Item");
  await expect(editor.panel).toContainText("3,240.00 kgCO2e from the linked rate");
  await page.getByRole("combobox", { name: "Measure" }).fill("kgCO2e");
  await page.getByLabel("Value, quoted").fill("200");
  await editor.button("Set").click();
  await expect(carbon(editor, "1.1")).toHaveText("2,400.00");
  await expect(editor.cell("1.1", "Amount")).toHaveText("1,740.00");
  await expect(editor.panel).toContainText("It comes from the linked rate");

  await page.getByLabel("Value in kgCO2e").fill("=1/0");
  await editor.press("Enter");
  await expect(carbon(editor, "1.1")).toHaveText("broken");
  await expect(page.locator("#measures .incomplete")).toHaveText("950.00");
  await expect(page.getByLabel("Value in kgCO2e")).toHaveValue(/1\/0$/);

  await page.getByLabel("Value in kgCO2e").fill("100");
  await editor.press("Enter");
  await editor.set("1.1", "Rate", "150");
  await expect(editor.cell("1.1", "Amount")).toHaveText("1,800.00");
  await expect(carbon(editor, "1.1")).toHaveText("1,200.00");
});

test("typing and clearing a rate never touch a value in carbon", async ({ editor, page }) => {
  const basis = { amount: "1", unit: "t" };
  const values = [
    { measure: "kgCO2e", amount: "1900", basis },
    { amount: "1650", basis },
  ];
  await editor.openItems([{ code: "1", quantity: "500", unit: "kg", values }]);
  await editor.cell("1", "Rate").click();
  await expect(page.locator(".formula-bar")).toContainText("Quoted as 1650 per 1 t");
  const check = async (total: string) => {
    await expect(editor.total).toHaveText(total);
    await expect(carbon(editor, "1")).toHaveText("950.00");
  };
  await editor.set("1", "Rate", "2");
  await check("1,000.00");
  await editor.cell("1", "Rate").click();
  await editor.press("Delete");
  await check("0.00");
  await editor.set("1", "Rate", "3");
  await check("1,500.00");
});
