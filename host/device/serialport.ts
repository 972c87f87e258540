// A bundle of its own, so that the native module is loaded only when a device is used.
export { SerialPort } from 'serialport';
