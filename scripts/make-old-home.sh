#!/bin/sh
# Makes the home that the test of a format version opens: test/fixtures/format-N.tar.gz.
# Usage: scripts/make-old-home.sh PATH/TO/THAT/COMMITS/bin/dotmgr.js OUTPUT
set -eu
launcher=$1 output=$(realpath "$2")
export HOME=/tmp/old-home DOTMGR_HOST=laptop GIT_CONFIG_NOSYSTEM=1
export GIT_AUTHOR_NAME=laptop GIT_AUTHOR_EMAIL=laptop@example.org
export GIT_COMMITTER_NAME=laptop GIT_COMMITTER_EMAIL=laptop@example.org
unset XDG_DATA_HOME XDG_CONFIG_HOME DOTMGR_REPO DOTMGR_STAGE DOTMGR_TAG_CONF
dotmgr() { node "$launcher" "$@" -q; }
mkdir "$HOME"
trap 'rm -rf /tmp/old-home' EXIT
cd "$HOME"
repository=.local/share/dotmgr/repository

dotmgr -I
dotmgr tags add gui
dotmgr keygen >/dev/null
blocks='one\n##only gui\ngui\n##else\nother\n##end\ntwo\nthree\n'
for name in .clean .edited .renamed .merged .recorded .copied; do printf "$blocks" >$name; done
printf 'host {{ host.name }}\nend\n' >.template
printf 'classified\n' >.encrypted
printf '[a]\nshared=1\nown=1\n' >.local.ini
printf '{\n  ////only gui\n  "font": 14,\n  ////end\n  "zoom": 1\n}\n' >.blocks.json
printf 'theirs\n# >>> dotmgr >>>\nours\n# <<< dotmgr <<<\n' >.section
ln -s .clean .link
dotmgr add .clean .edited .renamed .merged .recorded .blocks.json .link
dotmgr -A --copy .copied
dotmgr -A --template .template
dotmgr -A --encrypt .encrypted
dotmgr -A --local=a.own .local.ini
dotmgr -A --section .section
printf 'before dotmgr\n' >.replaced
printf 'from the repository\n' >$repository/.replaced
dotmgr -Sl
git -C $repository add --all
git -C $repository commit --quiet --message start

sed -i s/one/ONE/ $repository/.merged
echo pending >>.merged
dotmgr -S 2>/dev/null
echo recorded >>.recorded
dotmgr -G .recorded
for name in .edited .copied .template .encrypted; do echo pending >>$name; done
sed -i '$a pending' .renamed
sed -i 's/^ours/&\npending/' .section
sed -i --follow-symlinks 's/shared=1/shared=2/' .local.ini
echo '{"zoom":2,"font":14}' >.blocks.json

rm -r $repository/.git/hooks
tar --format=pax --sort=name --owner=0 --group=0 --numeric-owner -czf "$output" .
