# Makes FOLDER the home of one job, so that another job cannot take its finished parts for its own.
#
#   claim_folder FOLDER N JOB ARGUMENTS...
claim_folder() {
    local folder=$1 job inputs
    shift
    job=$(printf '%q ' "$@")
    if [[ $2 == geng && -n ${CENSUS_FLAGS:-} ]]; then
        job+="with CENSUS_FLAGS=$(printf %q "$CENSUS_FLAGS")"
    fi
    mkdir -p -- "$folder"
    if [[ -e $folder/job && $(<"$folder/job") != "$job" ]]; then
        echo "$folder holds another job: $(<"$folder/job")" >&2
        exit 2
    fi
    inputs=$(checksums "${@:3}")
    if [[ -e $folder/inputs && $(<"$folder/inputs") != "$inputs" ]]; then
        echo "$folder holds another job: a file that its arguments name has changed" >&2
        exit 2
    fi
    echo "$job" >"$folder/job"
    echo "$inputs" >"$folder/inputs"
}

# Prints a checksum of each file that an argument names, as FILE, @FILE or --flag=FILE.
checksums() {
    local argument file
    for argument; do
        file=${argument#--*=}
        [[ -f $file ]] || file=${file#@}
        if [[ -f $file ]]; then cksum <"$file"; fi
    done
}

# Prints the index of each of N shards that has no result in FOLDER.
undone_shards() {
    local folder=$1 count=$2 index
    for ((index = 0; index < count; index++)); do
        [[ -e $folder/part-$index.json ]] || echo "$index"
    done
}
