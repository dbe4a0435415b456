// What this browser remembers between visits. A browser may forbid it, and then nothing is kept.
window.orbitoptMemory = {
  recall(name) {
    try {
      return JSON.parse(localStorage.getItem(name));
    } catch {
      return null;
    }
  },

  keep(name, value) {
    try {
      localStorage.setItem(name, JSON.stringify(value));
    } catch (error) {
      console.warn(`Could not keep ${name}: ${error}`);
    }
  },
};
