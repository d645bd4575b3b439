export const taskSettings = {};
