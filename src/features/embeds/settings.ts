import { text } from '../../core/settings/values.js';

/** A host source of Content-Security-Policy. Nothing else may get into that header. */
const SITE = /^('self'|'none'|(https?:\/\/)?(\*|(\*\.)?[a-z\d-]+(\.[a-z\d-]+)*)(:(\d+|\*))?)$/i;

const sites = text
  .transform((value) =>
    value
      .split(/[\s,]+/)
      .filter(Boolean)
      .map((site) => site.replace(/^(self|none)$/i, "'$1'").replace(/\/$/, '')),
  )
  .refine(
    (list) => list.length > 0 && list.every((site) => SITE.test(site)),
    'a comma list of sites with no path, such as https://*.fibery.io',
  );

export const embedSettings = {
  HOURBRIDGE_EMBED_FRAME_ANCESTORS: sites.optional(),
};
