/** Filling in and sending the dashboard's forms. */
import type { Page } from 'playwright-core';

export type Fields = Record<string, string>;

export const button = (page: Page, name: string) => page.getByRole('button', { name, exact: true });

const topDialog = (page: Page) => page.getByRole('dialog').last();

/** Opens a form by its button, which on an account's page may be under "More". */
export async function choose(page: Page, form: string) {
  await button(page, form).or(button(page, 'More…')).first().waitFor();
  const isHidden = (await button(page, form).count()) + (await page.getByRole('dialog').count()) === 0;
  if (isHidden) await button(page, 'More…').click();
  await button(page, form).last().click();
}

export async function fill(page: Page, fields: Fields) {
  for (const [label, value] of Object.entries(fields)) {
    const field = topDialog(page).getByLabel(label, { exact: true });
    const isChoice = await field.evaluate((element) => element.tagName === 'SELECT');
    await (isChoice ? field.selectOption(value) : field.fill(value));
  }
}

/** Presses the form's main button, and resolves with whether the ledger accepted what it sent. */
export async function press(page: Page) {
  const [answer] = await Promise.all([
    page.waitForResponse((response) => response.request().method() === 'POST'),
    topDialog(page).locator('.button.primary').click(),
  ]);
  await topDialog(page).locator('[aria-disabled=true]').waitFor({ state: 'detached' });
  return answer.ok();
}

/**
 * Fills in the open form and sends it, by way of its preview if it has one. Resolves with what it then says, and closes
 * it unless that is a refusal.
 */
export async function send(page: Page, fields: Fields = {}) {
  await fill(page, fields);
  const needsPreview = (await topDialog(page).locator('.button.primary').textContent()) === 'Preview';
  const isAccepted = (!needsPreview || (await press(page))) && (await press(page));
  const said = await topDialog(page)
    .locator(isAccepted ? '.notice.good' : '.notice.bad')
    .textContent();
  if (isAccepted) await button(page, 'Done').click();
  return said;
}

export async function submit(page: Page, form: string, fields?: Fields) {
  await choose(page, form);
  return send(page, fields);
}
