export const writebackSettings = {};
