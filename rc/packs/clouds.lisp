; Infrastructure tools, clouds and hosting services. Most share a few verbs.

(valued-options (or "terraform" "tofu" "terragrunt") "--terragrunt-working-dir" "--working-dir")
(define terragrunt-prefix (or "run-all" "run" "stack"))

(rule (command (or "terraform" "tofu" "terragrunt"))
      (args (and (forbidden "-dry-run" "-help")
                 (or (positional (* terragrunt-prefix) (or "destroy" "destroy-all" "force-unlock"))
                     (positional "state" (or "rm" "push"))
                     (positional "workspace" "delete"))))
      (effect :ask "Destroys infrastructure, or the state that tracks it")
      (instead "terraform plan -destroy")
      (check :ask "terraform -chdir=infra destroy" :ask "terragrunt run-all destroy" :ask "tofu state rm a.b"
             :allow "terraform plan -destroy" :allow "terraform state rm -dry-run a.b"))

(rule (command (or "terraform" "tofu" "terragrunt"))
      (args (and (positional (* terragrunt-prefix) "apply") (anywhere (regex "^--?(destroy|auto-approve)(=true)?$"))))
      (certain)
      (effect :ask "Destroys infrastructure, or changes it without showing the plan first")
      (instead "terraform plan")
      (check :ask "terraform apply -destroy" :ask "terraform apply -auto-approve" :allow "terraform apply"
             :allow "terraform apply saved.plan"))

(valued-options "pulumi" "-C" "--cwd" "-s" "--stack")
(rule (command "pulumi")
      (args (and (forbidden "--preview-only")
                 (or (positional (or "destroy" "down" "dn"))
                     (positional (or "stack" "state" "env") (or "rm" "delete" "remove")))))
      (effect :ask "Destroys infrastructure, or the state that tracks it")
      (instead "pulumi destroy --preview-only")
      (check :ask "pulumi -s prod destroy -y" :allow "pulumi destroy --preview-only"))

(valued-options (or "cdk" "cdktf" "serverless" "sls" "sst" "sam" "amplify" "eb" "azd") "--profile" "--region"
                "--stage" "--app" "-a" "-c" "--context")
(rule (command (or "cdk" "cdktf" "serverless" "sls" "sst" "sam" "amplify" "eb" "azd"))
      (args (or (positional (or "destroy" "remove" "delete" "terminate" "down"))
                (positional "env" "remove")))
      (effect :ask "Destroys a deployed stack")
      (check :ask "cdk destroy --all" :ask "sls remove" :allow "cdk deploy"))

(valued-options (or "aws" "awslocal") "--profile" "--region" "--output" "--endpoint-url" "--query" "--color"
                "--ca-bundle" "--cli-read-timeout" "--cli-connect-timeout" "--cli-binary-format")
(rule (command "aws")
      (args (and (forbidden "--dry-run" "--dryrun" "help" "--generate-cli-skeleton")
                 (or (positional *
                          (and (regex "^((batch|admin|force)-)?(delete|terminate|purge|deregister|destroy)($|-)|^(schedule-key-deletion|close-account|remove-regions-from-replication|release-address)$")
                          (not (regex "^delete-(message|tags)|^deregister-targets"))))
                     (positional "s3" (or "rb" "rm")))))
      (effect :ask "Deletes cloud resources or stored data")
      (check :ask "aws --profile prod s3 rm s3://b --recursive" :ask "aws rds delete-db-instance"
             :allow "aws s3 ls \"$(cat bucket)\"" :allow "aws ec2 terminate-instances help"
             :allow "aws s3 rm s3://b/a --dryrun"))

(rule (command "aws")
      (args (and (forbidden "--dryrun")
                 (and (positional "s3" "sync") (anywhere "--delete"))))
      (certain)
      (effect :ask "Deletes from the destination whatever the source lacks")
      (instead "aws s3 sync --dryrun")
      (check :ask "aws s3 sync . s3://b --delete" :allow "aws s3 sync . s3://b"))

(define cloud-harmless-verb (or "help" "list" "ls" "describe" "show" "get" "view" "info" "status" "create" "add"
    "update" "set" "unset" "ssh" "scp" "cp" "cat" "logs" "log" "tail" "read" "deploy" "start" "stop" "restart" "exec"
    "execute" "invoke" "call" "submit" "login" "logout" "config" "configure" "configurations" "components" "extension"
    "alias" "completion" "get-credentials" "find" "search" "open" "download" "upload" "push" "pull" "publish" "put"
    "sync" "dev" "init" "link" "use" "switch" "console" "connect" "context" "plugins" "plugin" "tag" "retrieve"
    "trigger" "listen" "access" "scale" "apply" "import" "export" "enable" "copy" "query" "write" "upgrade"))

(define cloud-destroying-verb
    (regex "^(delete|destroy|terminate|purge|rm|del|rb)$|^(delete|purge)-|-delete$|:(delete|destroy)$"))

(valued-options (or "gcloud" "az" "doctl" "hcloud" "oci") "--project" "--account" "--configuration" "--zone"
                "--region" "--format" "--filter" "--subscription" "-g" "--resource-group" "-n" "--name" "--query"
                "--context" "--profile" "--command")
(valued-options (or "fly" "flyctl" "heroku") "-a" "--app" "-C")

; The verb may follow any number of groups. Once a harmless verb is seen, the rest are its operands.
(rule (command (or "gcloud" "az" "doctl" "hcloud" "linode-cli" "linode" "lin" "vultr-cli" "scw" "oci" "ibmcloud"
                   "openstack" "civo" "exo" "yc" "aliyun" "fly" "flyctl" "vercel" "vc" "netlify" "ntl"
                   "railway" "wrangler" "firebase" "supabase" "stripe" "render" "koyeb" "neonctl" "pscale" "turso"
                   "atlas" "databricks" "cf"))
      (args (and (forbidden "--dry-run" "--dryrun" "--what-if" "-h")
                 (or (positional (* (not cloud-harmless-verb)) cloud-destroying-verb)
                     (positional (or "deploy" "logging" "search") (or "delivery-pipelines" "targets" "logs" "service")
                          "delete")
                     (positional "acr" "repository" "untag"))))
      (effect :ask "Deletes cloud resources or stored data")
      (check :ask "gcloud sql instances delete shop -q" :ask "az group delete -n shop"
             :ask "fly volumes destroy v" :allow "gcloud compute instances describe \"$(cat name)\""
             :allow "gcloud help projects delete" :allow "az group delete -h"))

(rule (command "heroku")
      (args (positional cloud-destroying-verb))
      (effect :ask "Deletes an application or its data")
      (check :ask "heroku apps:destroy shop" :allow "heroku run rm tmp/cache"))

(rule (command "gcloud")
      (args (and (forbidden "--dry-run")
                 (and (positional "storage" "rsync") (anywhere "--delete-unmatched-destination-objects"))))
      (certain)
      (effect :ask "Deletes from the destination whatever the source lacks")
      (check :ask "gcloud storage rsync . gs://b --delete-unmatched-destination-objects"
             :allow "gcloud storage rsync . gs://b"))

(valued-options "gsutil" "-o" "-h" "-u" "-i")
(valued-options "bq" "--project_id" "--location" "--dataset_id")
(rule (command (or "gsutil" "bq" "azcopy"))
      (args (and (forbidden "--dry-run")
                 (positional (or "rm" "rb" "remove" "del" "delete"))))
      (effect :ask "Deletes stored data")
      (check :ask "gsutil -m rm -r gs://b" :ask "bq rm -r -f shop" :allow "gsutil ls"))

(rule (command "gsutil")
      (args (and (forbidden "-n")
                 (and (positional "rsync") (anywhere "-d"))))
      (certain)
      (effect :ask "Deletes from the destination whatever the source lacks")
      (instead "gsutil rsync -n")
      (check :ask "gsutil -m rsync -rd . gs://b" :allow "gsutil rsync -dn . gs://b"))

(rule (command (or "vercel" "vc" "railway" "fly" "flyctl"))
      (args (or (positional (or "remove" "down"))
                (positional (or "project" "projects" "domains" "env" "dns" "volume" "volumes" "machine" "machines"
                     "secrets") (or "remove" "unset"))))
      (effect :ask "Removes a deployment, a domain or a secret")
      (check :ask "vercel remove shop" :ask "fly secrets unset KEY" :allow "vercel env ls"))

(rule (command (or "heroku" "firebase" "netlify" "ntl"))
      (args (positional (or "pg:reset" "config:unset" "addons:remove" "domains:clear" "domains:remove"
                 "database:remove" "hosting:disable" "env:unset")))
      (effect :ask "Removes hosted data or settings")
      (check :ask "heroku pg:reset -a shop" :allow "heroku pg:info"))

(rule (command "supabase")
      (args (or (and (positional "db" "reset") (anywhere "--linked" "--db-url"))
                (and (positional "stop") (anywhere "--no-backup"))
                (positional "secrets" "unset")))
      (effect :ask "Removes a database or a secret")
      (check :ask "supabase db reset --linked" :allow "supabase stop"))
