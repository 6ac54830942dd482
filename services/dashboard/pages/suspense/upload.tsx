export { UploadPage } from '../imports/upload';
