// `hmpo.js [FOLDER]`: the membership form on hmpo-form-wizard, with sessions in files, or without a folder in memory.
import { fileURLToPath } from 'node:url';
import cookieParser from 'cookie-parser';
import express from 'express';
import session from 'express-session';
import wizard from 'hmpo-form-wizard';
import nunjucks from 'nunjucks';
import fileStoreFor from 'session-file-store';
import { report } from '../servers/report.js';

const [path] = process.argv.slice(2);
const required = (...more) => ({ validate: ['required', ...more] });
const upTo = (length) => ({ type: 'maxlength', arguments: [length] });
const fields = {
  firstname: required(),
  lastname: required(),
  email: required('email'),
  phone: {},
  street: required(),
  city: required(),
  postcode: required(upTo(10)),
  notes: { validate: [upTo(200)] },
};
const steps = {
  '/name': { entryPoint: true, fields: ['firstname', 'lastname'], next: 'contact' },
  '/contact': { fields: ['email', 'phone'], next: 'address' },
  '/address': { fields: ['street', 'city', 'postcode', 'notes'], next: 'review' },
  '/review': { next: 'done' },
  '/done': { noPost: true },
};

const app = express().set('view engine', 'njk');
nunjucks.configure(fileURLToPath(new URL('.', import.meta.url)), { express: app });
const store = path && new (fileStoreFor(session))({ path });
app.use(cookieParser(), session({ store, secret: 'benchmark', resave: false, saveUninitialized: true }));
app.use(express.urlencoded({ extended: false }));
// A template cannot name a variable with hyphens.
class Page extends wizard.Controller {
  locals(request, response) {
    return { ...super.locals(request, response), csrf: response.locals['csrf-token'] };
  }
}
app.use('/membership', wizard(steps, fields, { name: 'membership', template: 'page', controller: Page }));
report(app.listen(0, '127.0.0.1'));
