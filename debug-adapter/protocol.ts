// What PIOscope adds to the Debug Adapter Protocol. The extension shares this file.
export const DEBUG_TYPE = 'pioscope';

/** As an event, the latest pin traces. As a request, those of a `WaveformRequest`. Both carry a `Waveform`. */
export const WAVEFORM = 'pioscope.waveform';

/** The launch argument in which an editor passes unsaved text, by path. */
export const DOCUMENTS = '__documents';
