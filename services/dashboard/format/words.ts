export { capitalised, titleOf } from '../../../domain/words';
