// `npm run weft`: the built command, after any set-up, in the folder where the user typed it.
await import('./setup.js');
process.chdir(process.env.INIT_CWD ?? '.');
await import('../dist/weft.js');
