// In a global install from git, npm links the package's place to its temporary clone, unpacks through that link,
// and then deletes the clone, which leaves nothing installed. This puts a real folder back before it unpacks.
import fs from 'node:fs';
import path from 'node:path';

const { npm_config_global_prefix: prefix, _PACOTE_NO_PREPARE_: stillLinking } = process.env;
const clone = fs.realpathSync('.');

if (prefix && !stillLinking && path.basename(clone).startsWith('git-clone')) {
  const place = path.join(prefix, process.platform === 'win32' ? '' : 'lib', 'node_modules/censtat');
  if (fs.existsSync(place) && fs.lstatSync(place).isSymbolicLink() && fs.realpathSync(place) === clone) {
    fs.unlinkSync(place);
    fs.mkdirSync(place);
  }
}
