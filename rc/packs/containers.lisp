; Container volumes, Kubernetes, Helm, clusters and virtual machines. Removing one container, image or pod is ordinary.

(valued-options (or "docker" "podman" "nerdctl" "finch" "docker-compose" "podman-compose") "-H" "--host" "-c"
                "--context" "--config" "--log-level" "--tlscacert" "--tlscert" "--tlskey" "--connection" "--url"
                "--namespace" "--file" "-p" "--project-name" "--project-directory" "--profile" "--env-file" "--filter"
                "--ansi" "--progress")
(rule (command (or "docker" "podman" "nerdctl" "finch"))
      (args (or (positional "volume" (or "rm" "remove" "prune"))
                (positional (or "system" "machine") "reset")
                (positional "machine" "rm")
                (and (positional "system" "prune") (anywhere "--volumes"))))
      (effect :ask "Removes volumes and the data in them")
      (instead "docker volume ls")
      (check :ask "docker volume rm data" :ask "docker -H tcp://box system prune --volumes" :ask "podman system reset"
             :allow "docker volume ls" :allow "docker system prune" :allow "docker logs \"$(docker ps -lq)\""))

(rule (command (or "docker" "podman" "nerdctl" "finch"))
      (args (and (forbidden "--dry-run")
                 (positional "compose" (* *) (or "down" "rm"))
                 (forbidden "run" "exec" "up" "logs")
                 (anywhere "-v" "--volumes" "--volume")))
      (certain)
      (effect :ask "Removes the project's volumes and the data in them")
      (instead "docker compose down")
      (check :ask "docker compose -f a.yml down -v" :allow "docker compose down"
             :allow "docker compose run -v a:/a app rm x"))

(valued-options (or "docker-compose" "podman-compose") "-f")
(rule (command (or "docker-compose" "podman-compose"))
      (args (and (forbidden "--dry-run")
                 (and (positional (or "down" "rm")) (anywhere "-v" "--volumes"))))
      (certain)
      (effect :ask "Removes the project's volumes and the data in them")
      (instead "docker-compose down")
      (check :ask "docker-compose -f a.yml down --volumes" :allow "docker-compose down"))

(rule (command (or "docker" "podman" "nerdctl" "finch"))
      (args (or (and (positional "system" "prune") (anywhere "-a" "--all"))
                (positional "stack" (or "rm" "remove" "down"))
                (positional "secret" (or "rm" "remove"))
                (and (positional "swarm" "leave") (anywhere "-f" "--force"))))
      (effect :ask "Removes a stack, a secret, a swarm, or every unused container and image")
      (check :ask "docker stack rm shop" :ask "docker system prune -af" :allow "docker stack ls"
             :allow "docker image prune"))

(valued-options (or "kubectl" "oc" "kubecolor" "microk8s.kubectl") "-n" "--namespace" "--context" "--kubeconfig"
                "--cluster" "--user" "-s" "--server" "--token" "--as" "--as-group" "--request-timeout" "-v" "-l"
                "--selector" "--field-selector" "-o" "--output" "--grace-period" "--timeout"
                "--certificate-authority")
(define kubernetes-lasting-kind
    (or (regex "(?i)(^|,)(namespaces?|ns|projects?|pvc?s?|persistentvolume(claim)?s?)($|[,/.])")
    (regex "(?i)(^|,)(crds?|customresourcedefinitions?|nodes?|no|statefulsets?)($|[,/.])")
    (regex "(?i)(^|,)(sts|deploy|deployments?|secrets?|storageclass(es)?|sc|volumesnapshots?|clusters?)($|[,/.])")))

(rule (command (or "kubectl" "oc" "kubecolor" "microk8s.kubectl"))
      (args (and (or (positional "delete" kubernetes-lasting-kind) (positional "delete" "all"))
                 (or (forbidden "--dry-run") (anywhere "--dry-run=none"))))
      (effect :ask "Deletes Kubernetes resources that hold data or other resources")
      (instead "kubectl delete --dry-run=server")
      (check :ask "kubectl --context prod delete ns shop" :ask "kubectl delete pvc/data"
             :allow "kubectl delete pod \"$(cat name)\"" :allow "kubectl delete ns shop --dry-run=client"
             :allow "kubectl get pods -n \"$(cat ns)\""))

(rule (command (or "kubectl" "oc" "kubecolor" "microk8s.kubectl"))
      (args (and (or (and (positional "delete") (anywhere "--all" "-A" "--all-namespaces" "-f" "--filename" "-k"
                 "--kustomize")) (positional "delete" (+ *) (and (regex "/") kubernetes-lasting-kind))
                 (and (positional "apply") (anywhere "--prune")) (and (positional "replace") (anywhere "--force"))
                 (positional "drain")) (or (forbidden "--dry-run") (anywhere "--dry-run=none"))))
      (certain)
      (effect :ask "Deletes or evicts many Kubernetes resources at once")
      (instead "the same command with --dry-run=server")
      (check :ask "kubectl delete deploy --all" :ask "kubectl delete -k prod" :ask "kubectl drain node-1"
             :allow "kubectl apply -f app.yml" :allow "kubectl drain node-1 --dry-run=server"))

(valued-options (or "helm" "helmfile" "flux" "argocd") "-n" "--namespace" "--kube-context" "--kubeconfig" "--context"
                "--server" "-e" "--environment" "-f" "--file")
(rule (command (or "helm" "helmfile" "flux" "istioctl"))
      (args (and (forbidden "--dry-run")
                 (positional (or "uninstall" "delete" "del" "un" "destroy"))))
      (effect :ask "Removes a release and its resources")
      (check :ask "helm -n shop uninstall web" :allow "helm uninstall web --dry-run" :allow "helm repo remove old"))

(rule (command "argocd")
      (args (positional (or "app" "appset" "proj" "cluster") (or "delete" "rm")))
      (effect :ask "Removes an application and its resources")
      (check :ask "argocd app delete shop" :allow "argocd app sync shop"))

(valued-options (or "minikube" "eksctl" "kops" "colima") "-p" "--profile" "--region" "--state" "--name")
(rule (command (or "kind" "minikube" "eksctl" "kops" "clusterctl" "colima" "limactl" "multipass" "kubeadm" "talosctl"
                   "k0s" "crc"))
      (args (and (forbidden "--dry-run")
                 (positional (or "delete" "purge" "reset"))))
      (effect :ask "Deletes a cluster or a virtual machine, with its data")
      (check :ask "kind delete cluster" :ask "kubeadm reset" :allow "minikube stop"))

(rule (command "k3d")
      (args (positional "cluster" (or "delete" "rm")))
      (effect :ask "Deletes a cluster, with its data")
      (check :ask "k3d cluster delete dev" :allow "k3d cluster list"))

(valued-options "virsh" "-c" "--connect")
(rule (command (or "lxc" "incus"))
      (args (or (positional (or "delete" "rm" "rebuild"))
                (positional (or "storage" "project" "snapshot") (or "delete" "rm"))
                (positional "storage" "volume" (or "delete" "rm"))))
      (effect :ask "Deletes an instance or its storage")
      (check :ask "lxc delete web" :allow "lxc stop web"))

(rule (command (or "virsh" "vagrant" "qm" "pct" "VBoxManage" "vboxmanage" "machinectl" "docker-machine"))
      (args (positional (or "undefine" "vol-delete" "vol-wipe" "pool-delete" "snapshot-delete" "unregistervm" "remove"
                 "rm")))
      (effect :ask "Deletes a virtual machine or its storage")
      (check :ask "virsh undefine web" :allow "virsh destroy web" :allow "vagrant box remove old"))

(rule (command (or "vagrant" "qm" "pct"))
      (args (positional "destroy"))
      (effect :ask "Deletes a virtual machine and its disks")
      (check :ask "vagrant destroy -f" :allow "vagrant halt"))

(rule (command (or "lxc-destroy" "k3s-uninstall.sh"))
      (effect :ask "Deletes a container or a cluster, with its data")
      (check :ask "lxc-destroy -n web" :allow "lxc-ls"))
