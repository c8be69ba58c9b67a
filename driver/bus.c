// SPDX-License-Identifier: GPL-2.0
/*
 * The bus: QEMU's ivshmem-doorbell PCI device. Its shared memory holds the accelerator's registers,
 * and its doorbell and first MSI-X vector carry the signals.
 */

#include <linux/interrupt.h>
#include <linux/module.h>
#include <linux/pci.h>

#include "driver/slvpu.h"

#define IVSHMEM_DEVICE_ID 0x1110
#define IVSHMEM_CONTROL_BAR 0
#define IVSHMEM_MEMORY_BAR 2
#define IVSHMEM_DOORBELL 0x0c

void slvpu_bus_ring_doorbell(struct slvpu_dev *dev)
{
	writel(dev->doorbell_value, dev->doorbell);
}

static irqreturn_t slvpu_irq(int irq, void *dev)
{
	slvpu_accel_interrupt(dev);
	return IRQ_HANDLED;
}

/* Anyone may use an ivshmem device, so this only reads until it knows the device to be ours. */
static int slvpu_identify(struct pci_dev *pdev, struct slvpu_accel_regs __iomem **regs)
{
	u32 version;

	if (pci_resource_len(pdev, IVSHMEM_MEMORY_BAR) < sizeof(**regs))
		return -ENODEV;
	*regs = pcim_iomap(pdev, IVSHMEM_MEMORY_BAR, sizeof(**regs));
	if (!*regs)
		return -ENOMEM;
	if (readl(&(*regs)->magic) != SLVPU_ACCEL_MAGIC)
		return -ENODEV;

	version = readl(&(*regs)->version);
	if (version != SLVPU_ACCEL_VERSION)
		return dev_err_probe(&pdev->dev, -ENODEV, "unknown interface %u\n", version);
	return 0;
}

static int slvpu_claim(struct pci_dev *pdev, void __iomem **control)
{
	int ret;

	ret = pcim_request_region(pdev, IVSHMEM_MEMORY_BAR, SLVPU_NAME);
	if (ret)
		return ret;
	*control = pcim_iomap_region(pdev, IVSHMEM_CONTROL_BAR, SLVPU_NAME);
	if (IS_ERR(*control))
		return PTR_ERR(*control);
	ret = dma_set_mask_and_coherent(&pdev->dev, DMA_BIT_MASK(64));
	if (ret)
		return ret;
	dma_set_max_seg_size(&pdev->dev, UINT_MAX);
	pci_set_master(pdev);

	ret = pci_alloc_irq_vectors(pdev, 1, 1, PCI_IRQ_MSIX);
	return min(ret, 0);
}

static int slvpu_probe(struct pci_dev *pdev, const struct pci_device_id *id)
{
	struct slvpu_accel_regs __iomem *regs;
	void __iomem *control;
	struct slvpu_dev *dev;
	int ret;

	ret = pcim_enable_device(pdev);
	if (ret)
		return ret;
	ret = slvpu_identify(pdev, &regs);
	if (ret)
		return ret;
	ret = slvpu_claim(pdev, &control);
	if (ret)
		return dev_err_probe(&pdev->dev, ret, "cannot set up the PCI device\n");

	dev = slvpu_device_create(&pdev->dev);
	if (IS_ERR(dev))
		return PTR_ERR(dev);
	dev->ring.regs = regs;
	dev->doorbell = control + IVSHMEM_DOORBELL;
	dev->doorbell_value = readl(&regs->doorbell);
	pci_set_drvdata(pdev, dev);

	ret = request_irq(pci_irq_vector(pdev, 0), slvpu_irq, 0, SLVPU_NAME, dev);
	if (ret)
		goto err_put;
	ret = slvpu_accel_start(dev);
	if (ret)
		goto err_free_irq;
	ret = slvpu_device_register(dev);
	if (ret)
		goto err_stop;
	return 0;

err_stop:
	slvpu_accel_stop(dev);
err_free_irq:
	free_irq(pci_irq_vector(pdev, 0), dev);
err_put:
	slvpu_device_put(dev);
	return ret;
}

static void slvpu_remove(struct pci_dev *pdev)
{
	struct slvpu_dev *dev = pci_get_drvdata(pdev);

	slvpu_device_unregister(dev);
	slvpu_accel_stop(dev);
	free_irq(pci_irq_vector(pdev, 0), dev);
	slvpu_device_put(dev);
}

static const struct pci_device_id slvpu_pci_ids[] = {
	{ PCI_DEVICE(PCI_VENDOR_ID_REDHAT_QUMRANET, IVSHMEM_DEVICE_ID) }, {}
};
MODULE_DEVICE_TABLE(pci, slvpu_pci_ids);

static struct pci_driver slvpu_pci_driver = {
	.name = SLVPU_NAME,
	.id_table = slvpu_pci_ids,
	.probe = slvpu_probe,
	.remove = slvpu_remove,
};
module_pci_driver(slvpu_pci_driver);

MODULE_DESCRIPTION("slvpu stateless video decoder");
MODULE_LICENSE("GPL");
