export const embedSettings = {};
