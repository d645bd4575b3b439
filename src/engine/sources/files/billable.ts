import { foldText } from '../../../core/text.js';

// Toggl has translated this column, and spreadsheets translate TRUE and FALSE.
const YES = 'yes y true 1 billable ja oui sí si sì sim tak ano da igen kyllä jah evet да так ναι はい 是 예 네';
const NO =
  'no n false 0 non-billable nein nee nej nei non não nie ne nu nem ei hayır нет ні не όχι いいえ 否 아니요 아니오';
const TRUE = 'wahr vrai verdadero vero verdadeiro waar prawda истина';
const FALSE = 'falsch faux falso onwaar fałsz ложь';

const WORDS = new Map([
  ...`${YES} ${TRUE}`.split(' ').map((word) => [foldText(word), true] as const),
  ...`${NO} ${FALSE}`.split(' ').map((word) => [foldText(word), false] as const),
]);

/** Undefined when the cell does not say. */
export function readBillable(cell: string): boolean | undefined {
  return WORDS.get(foldText(cell).replace(/\.$/, ''));
}
