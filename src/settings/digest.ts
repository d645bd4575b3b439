export const digestSettings = {};
