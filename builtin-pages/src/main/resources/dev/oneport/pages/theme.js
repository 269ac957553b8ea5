// Runs before the first paint. The theme follows the system until the button overrules it.
(() => {
  const KEY = 'oneport-theme';
  const system = matchMedia('(prefers-color-scheme: dark)');
  const root = document.documentElement;
  const stored = (action) => {
    try {
      return action(localStorage);
    } catch {
      return null; // The browser blocks storage.
    }
  };
  // Swagger UI knows the same class.
  const show = (dark) => root.classList.toggle('dark-mode', dark);
  const follow = () => {
    const chosen = stored((storage) => storage.getItem(KEY));
    show(chosen ? chosen === 'dark' : system.matches);
  };
  follow();
  system.addEventListener('change', follow);
  document.addEventListener('click', ({ target }) => {
    if (target.id === 'theme') {
      const dark = show(!root.classList.contains('dark-mode'));
      stored((storage) =>
        dark === system.matches
          ? storage.removeItem(KEY)
          : storage.setItem(KEY, dark ? 'dark' : 'light'),
      );
    }
  });
})();
