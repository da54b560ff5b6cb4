// The module `#languages` in Node: runs the script that holds a language. The build copies this file beside them.
//
// A bundler follows only English, so a bundle holds another language only if it imports that language's entry.
exports.loadLanguage = (name) => {
  if (name === 'english') return void require('./english-text.js');
  try {
    require('node:module').createRequire(__filename)(`./${name}-text.js`);
  } catch {
    // This is a bundle, or there is no such language. The caller finds the text missing, and says so.
  }
};
