# Makes FOLDER the home of one job, so that another job cannot take its finished parts for its own.
claim_folder() {
    local folder=$1 job
    shift
    job=$(printf '%q ' "$@")
    mkdir -p -- "$folder"
    if [[ -e $folder/job && $(<"$folder/job") != "$job" ]]; then
        echo "$folder holds another job: $(<"$folder/job")" >&2
        exit 2
    fi
    echo "$job" >"$folder/job"
}
