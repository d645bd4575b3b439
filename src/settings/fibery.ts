import { origin, text, token } from './values.js';

export const fiberySettings = {
  FIBERY_URL: origin.optional(),
  FIBERY_API_TOKEN: token.optional(),
  FIBERY_WORKSPACE: text.toLowerCase().optional(),
};
