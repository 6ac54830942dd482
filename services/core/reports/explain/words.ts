export { spaced } from '../../../../domain/sentences';
