// Draws a figure in the page's theme. Streamlit calls this again when `data`, from plot.py, or the theme changes.

const CORNERS = {width: 24, height: 24, path: 'M2 2h8v3H5v5H2zM22 2v8h-3V5h-5V2zM2 22v-8h3v5h5v3zM22 22h-8v-3h5v-5h3z'};
const FULLSCREEN = {
  name: 'Fullscreen',
  icon: CORNERS,
  click: chart => document.fullscreenElement ? document.exitFullscreen() : chart.requestFullscreen?.(),
};
// Named one by one, since Plotly's own choice may hold a button that uploads the chart.
const BUTTONS = [['toImage'], ['zoom2d', 'pan2d'], ['zoomIn2d', 'zoomOut2d', 'autoScale2d', 'resetScale2d'], [FULLSCREEN]];

let loading;

function load(src) {
  return loading ??= new Promise((onload, fail) => {
    const onerror = () => {
      loading = undefined;
      fail(new Error('The charts could not be loaded. Refresh the page.'));
    };
    document.head.append(Object.assign(document.createElement('script'), {src, onload, onerror}));
  });
}

function template(parent) {
  const style = getComputedStyle(parent);
  const [color, ground, border, family] = ['text-color', 'background-color', 'border-color', 'font']
    .map(name => style.getPropertyValue(`--st-${name}`).trim());
  const faint = 'rgba(127,140,153,0.18)';
  const axis = standoff => ({title: {font: {size: 13}, standoff}, gridcolor: faint, zerolinecolor: faint, tickcolor: faint});
  return {
    layout: {
      font: {color, family, size: 12},
      margin: {pad: 7},
      legend: {valign: 'top'},
      xaxis: {...axis(18), showgrid: false, zeroline: false},
      yaxis: {...axis(22), ticklabeloverflow: 'allow'},
      hoverlabel: {bgcolor: ground, bordercolor: border, font: {color, family, size: 12}},
      modebar: {bgcolor: 'rgba(0,0,0,0)', color: '#7F8C99', activecolor: color},
    },
  };
}

// The chart fills its element, whose size the page sets.
function draw(chart) {
  const {clientWidth: width, clientHeight: height, wanted: {figure, image, template}} = chart;
  const state = JSON.stringify([width, height, image, template]) + figure;
  if (!width || state === chart.drawn) return;
  chart.drawn = state;
  const {data, layout} = JSON.parse(figure);
  // Given any settings with buttons, even the same ones, Plotly builds the whole chart anew.
  const same = chart.imageFormat === image.format;
  const config = same ? undefined : {displaylogo: false, modeBarButtons: BUTTONS, toImageButtonOptions: image};
  chart.imageFormat = image.format;
  return Plotly.react(chart, data, {...layout, template, width, height}, config);
}

function mount(parent) {
  const chart = parent.appendChild(Object.assign(document.createElement('div'), {className: 'chart', role: 'figure'}));
  const sizes = new ResizeObserver(() => window.Plotly && draw(chart));
  sizes.observe(chart);
  chart.unmount = () => {
    // Streamlit also calls this when a newer call overtakes one that is still waiting.
    if (chart.isConnected) return;
    sizes.disconnect();
    window.Plotly?.purge(chart);
  };
  return chart;
}

export default async function ({data, parentElement}) {
  const chart = parentElement.querySelector('.chart') ?? mount(parentElement);
  chart.ariaLabel = data.description;
  chart.wanted = {...data, template: template(parentElement)};
  await load(data.library);
  await draw(chart);
  return chart.unmount;
}
