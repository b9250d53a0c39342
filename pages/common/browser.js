// What only a script in the browser can do. `data` comes from browser.py.

function cookie(name) {
  return document.cookie.split('; ').find(one => one.startsWith(`${name}=`))?.slice(name.length + 1);
}

function remember({cookies, key, declined, fresh}) {
  // Two tabs that open at once are given a workspace each. The later one joins the first, and tries only once.
  const held = cookie(key);
  if (held && held !== cookies[key] && fresh && sessionStorage.getItem(key) !== 'tried') {
    sessionStorage.setItem(key, 'tried');
    return location.reload();
  }
  const flags = `; Path=/; SameSite=Strict${location.protocol === 'https:' ? '; Secure' : ''}`;
  for (const [name, value] of Object.entries(cookies)) document.cookie = `${name}=${value}${flags}`;
  for (const [name, value] of Object.entries(declined)) {
    document.cookie = `${name}=${value}${flags}; Max-Age=${value ? 365 * 86400 : 0}`;
  }
}

// Streamlit leaves the old page standing after a lost connection, though its server may know nothing of it.
function rerunOnReconnecting(rerun) {
  const app = document.querySelector('[data-testid=stApp]');
  const states = new MutationObserver(() => app.dataset.testConnectionState === 'CONNECTED' && rerun());
  states.observe(app, {attributeFilter: ['data-test-connection-state']});
  return () => states.disconnect();
}

function markSlowRuns() {
  const app = document.querySelector('[data-testid=stApp]');
  let timer;
  const mark = () => {
    if (app.dataset.testScriptState !== 'notRunning') return timer ??= setTimeout(() => document.body.classList.add('slow'), 500);
    timer = clearTimeout(timer);
    document.body.classList.remove('slow');
  };
  const states = new MutationObserver(mark);
  states.observe(app, {attributeFilter: ['data-test-script-state']});
  mark();
  return () => { states.disconnect(); clearTimeout(timer); };
}

// When one tab clears or replaces the project, the others stop showing the old one.
function followOtherTabs({key, generation}, rerun) {
  const channel = new BroadcastChannel(key);
  channel.onmessage = ({data}) => data !== generation && rerun();
  if (window.qastGeneration !== generation) channel.postMessage(window.qastGeneration = generation);
  return () => channel.close();
}

function tellWidth({width, widest}, tell) {
  let timer;
  const sizes = new ResizeObserver(([entry]) => {
    const now = Math.max(Math.min(20 * Math.floor(entry.contentRect.width / 20), widest), 320);
    clearTimeout(timer);
    if (now !== width) timer = setTimeout(() => tell(width = now), 200);
  });
  // Telling it just after a click on a link would bring this page back.
  const leave = ({target}) => target.closest('a') && stop();
  const stop = () => { clearTimeout(timer); sizes.disconnect(); document.removeEventListener('click', leave, true); };
  document.addEventListener('click', leave, true);
  if (widest) sizes.observe(document.querySelector('[data-testid=stMainBlockContainer]'));
  return stop;
}

// The backslashes that escape Markdown in a label reach its accessible name.
function mendNames() {
  const mend = () => document.querySelectorAll('[aria-label*="\\\\"]').forEach(one => {
    const name = one.getAttribute('aria-label');
    one.setAttribute('aria-label', name.replaceAll('\\\\', ' backslash ').replaceAll('\\', ''));
  });
  const names = new MutationObserver(mend);
  names.observe(document.body, {subtree: true, childList: true, attributeFilter: ['aria-label']});
  mend();
  return () => names.disconnect();
}

// The button that adds a cohort or a scenario is at the foot of a form, and its answer at the top of the page.
function showWhatIsAdded({added}) {
  if (added > window.qastAdded) document.querySelector('[data-testid=stMain]').scrollTo(0, 0);
  window.qastAdded = added;
}

export default function ({data, setStateValue}) {
  const rerun = () => setStateValue('nudged', Date.now());
  remember(data);
  showWhatIsAdded(data);
  window.qastStop?.();
  const stops = [
    rerunOnReconnecting(rerun),
    followOtherTabs(data, rerun),
    tellWidth(data, width => setStateValue('width', width)),
    mendNames(),
    markSlowRuns(),
  ];
  return window.qastStop = () => stops.forEach(stop => stop());
}
