# Installs the package from a copy of the source into a library that lasts as long as the script.
scratch=$(mktemp -d)
trap 'rm -rf "$scratch"' EXIT
mkdir "$scratch/library" "$scratch/source"
cp -R DESCRIPTION NAMESPACE R cleanup configure data inst src tools "$scratch/source"
R CMD INSTALL --preclean --no-test-load --library="$scratch/library" "$scratch/source" \
  >"$scratch/install.log" 2>&1 || { cat "$scratch/install.log"; exit 1; }
export R_LIBS="$scratch/library${R_LIBS:+:$R_LIBS}"
